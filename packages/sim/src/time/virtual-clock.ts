import { type Clock, checkRange } from '@paceline/core';

/** More callbacks than this at one instant can only be a timer that sets itself for ever. */
const MAX_CALLS_AT_ONCE = 5_000_000;

/** A timer that can be set again and again without allocating. */
export interface Alarm {
  /** When it will ring; Infinity when it is off. */
  readonly atMs: number;
  /** Replaces any earlier setting. Infinity turns it off. */
  set(atMs: number): void;
}

class Entry implements Alarm {
  atMs = Infinity;
  /** Breaks ties: what was set first rings first. */
  order = 0;
  index = -1;
  readonly callback: () => void;
  readonly #agenda: Agenda;

  constructor(agenda: Agenda, callback: () => void) {
    this.#agenda = agenda;
    this.callback = callback;
  }

  set(atMs: number): void {
    if (atMs === this.atMs) return;
    this.atMs = atMs;
    if (atMs === Infinity) this.#agenda.remove(this);
    else this.#agenda.place(this);
  }
}

const precedes = (a: Entry, b: Entry): boolean => a.atMs < b.atMs || (a.atMs === b.atMs && a.order < b.order);

/** A binary heap whose entries know their position, so that one can be moved or removed. */
class Agenda {
  readonly entries: Entry[] = [];
  #order = 0;

  place(entry: Entry): void {
    entry.order = this.#order++;
    this.#settle(entry, entry.index < 0 ? this.entries.push(entry) - 1 : entry.index);
  }

  remove(entry: Entry): void {
    const last = this.entries.pop() as Entry;
    if (last !== entry) this.#settle(last, entry.index);
    entry.index = -1;
  }

  #settle(entry: Entry, start: number): void {
    const entries = this.entries;
    let index = start;
    while (index > 0) {
      const parentIndex = (index - 1) >> 1;
      const parent = entries[parentIndex] as Entry;
      if (!precedes(entry, parent)) break;
      entries[index] = parent;
      parent.index = index;
      index = parentIndex;
    }
    if (index === start) {
      for (let next = 2 * index + 1; next < entries.length; next = 2 * index + 1) {
        if (next + 1 < entries.length && precedes(entries[next + 1] as Entry, entries[next] as Entry)) next++;
        const child = entries[next] as Entry;
        if (!precedes(child, entry)) break;
        entries[index] = child;
        child.index = index;
        index = next;
      }
    }
    entries[index] = entry;
    entry.index = index;
  }
}

/** A clock that starts at 0 and moves only when told to. Timers due at the same time run in the order they were set. */
export class VirtualClock implements Clock {
  readonly #agenda = new Agenda();
  #nowMs = 0;

  now(): number {
    return this.#nowMs;
  }

  setTimer(delayMs: number, callback: () => void): () => void {
    const entry = new Entry(this.#agenda, callback);
    entry.set(delayMs > 0 ? this.#nowMs + delayMs : this.#nowMs);
    return (): void => entry.set(Infinity);
  }

  createAlarm(callback: () => void): Alarm {
    return new Entry(this.#agenda, callback);
  }

  /** How many timers have yet to run. */
  get pendingTimers(): number {
    return this.#agenda.entries.length;
  }

  /** Runs every timer that falls due in the next `durationMs`. */
  advance(durationMs: number): void {
    this.advanceTo(this.#nowMs + checkRange('durationMs', durationMs, 0, Number.MAX_SAFE_INTEGER));
  }

  /** Runs every timer that is due by `timeMs`. */
  advanceTo(timeMs: number): void {
    checkRange('timeMs', timeMs, this.#nowMs, Number.MAX_SAFE_INTEGER);
    const entries = this.#agenda.entries;
    let callsAtOnce = 0;
    while (entries.length > 0) {
      const entry = entries[0] as Entry;
      if (entry.atMs > timeMs) break;
      if (entry.atMs > this.#nowMs) {
        this.#nowMs = entry.atMs;
        callsAtOnce = 0;
      } else if (++callsAtOnce > MAX_CALLS_AT_ONCE) {
        throw new Error(`virtual time is stuck at ${this.#nowMs} ms: a timer keeps setting itself with no delay`);
      }
      entry.set(Infinity);
      entry.callback();
    }
    this.#nowMs = timeMs;
  }
}
