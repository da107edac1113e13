import type { Clock } from '@paceline/core';
import { type Alarm, VirtualClock } from './virtual-clock.js';

export type { Alarm };

class TimerAlarm implements Alarm {
  atMs = Infinity;
  #cancel: (() => void) | undefined;
  readonly #clock: Clock;
  readonly #ring: () => void;

  constructor(clock: Clock, callback: () => void) {
    this.#clock = clock;
    this.#ring = (): void => {
      const dueMs = this.atMs;
      this.atMs = Infinity;
      this.#cancel = undefined;
      // Node's timers can fire up to a millisecond early.
      if (clock.now() < dueMs) this.set(dueMs);
      else callback();
    };
  }

  set(atMs: number): void {
    if (atMs === this.atMs) return;
    this.atMs = atMs;
    this.#cancel?.();
    this.#cancel =
      atMs === Infinity ? undefined : this.#clock.setTimer(Math.max(0, atMs - this.#clock.now()), this.#ring);
  }
}

export function createAlarm(clock: Clock, callback: () => void): Alarm {
  return clock instanceof VirtualClock ? clock.createAlarm(callback) : new TimerAlarm(clock, callback);
}
