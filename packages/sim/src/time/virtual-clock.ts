import { type Clock, checkRange } from '@paceline/core';
import { Agenda, type Appointment } from './agenda.js';

/** More callbacks than this at one instant can only be a timer that sets itself for ever. */
const MAX_CALLS_AT_ONCE = 5_000_000;

/** A timer that can be set again and again without allocating. */
export interface Alarm {
  /** When it will ring; Infinity when it is off. */
  readonly atMs: number;
  /** Replaces any earlier setting. Infinity turns it off. */
  set(atMs: number): void;
}

class Entry implements Alarm, Appointment {
  atMs = Infinity;
  order = 0;
  index = -1;
  readonly callback: () => void;
  readonly #agenda: Agenda<Entry>;

  constructor(agenda: Agenda<Entry>, callback: () => void) {
    this.#agenda = agenda;
    this.callback = callback;
  }

  set(atMs: number): void {
    if (atMs === this.atMs) return;
    this.atMs = atMs;
    if (atMs === Infinity) this.#agenda.remove(this);
    else this.#agenda.place(this, atMs);
  }
}

/** A clock that starts at 0 and moves only when told to. Timers due at the same time run in the order they were set. */
export class VirtualClock implements Clock {
  readonly #agenda = new Agenda<Entry>();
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
    return this.#agenda.entries.filter(({ atMs }) => atMs < Infinity).length;
  }

  /** Runs every timer that falls due in the next `durationMs`. */
  advance(durationMs: number): void {
    this.advanceTo(this.#nowMs + checkRange('durationMs', durationMs, 0, Number.MAX_SAFE_INTEGER));
  }

  /** Runs every timer that is due by `timeMs`. */
  advanceTo(timeMs: number): void {
    this.advanceTowards(timeMs, Infinity);
  }

  /** The same, but it stops between two instants once it has run `maxTimers`. True if it got there. */
  advanceTowards(timeMs: number, maxTimers: number): boolean {
    checkRange('timeMs', timeMs, this.#nowMs, Number.MAX_SAFE_INTEGER);
    const agenda = this.#agenda;
    let callsAtOnce = 0;
    for (let calls = 0; agenda.firstAtMs <= timeMs; calls++) {
      if (agenda.firstAtMs > this.#nowMs) {
        if (calls >= maxTimers) return false;
        this.#nowMs = agenda.firstAtMs;
        callsAtOnce = 0;
      } else if (++callsAtOnce > MAX_CALLS_AT_ONCE) {
        throw new Error(`virtual time is stuck at ${this.#nowMs} ms: a timer keeps setting itself with no delay`);
      }
      const entry = agenda.entries[0] as Entry;
      // Most alarms set themselves again, and one that is left on the agenda meanwhile is moved once, not twice.
      if (entry.atMs < Infinity) {
        entry.atMs = Infinity;
        entry.callback();
      }
      if (entry.atMs === Infinity && entry.index >= 0) agenda.remove(entry);
    }
    this.#nowMs = timeMs;
    return true;
  }
}
