import type { Clock } from './clock.js';

/** A clock far from its origin rounds a shorter wait to none, and the timer would spin. */
const MIN_DELAY_MS = 0.001;
/** Later than even a background tab's timers, which come once a second. */
const SUSPENDED_AFTER_MS = 3000;

/** A session's one timer. It is moved only to an earlier time, since a wake-up too soon costs less than a reset. */
export class Alarm {
  readonly #clock: Clock;
  readonly #ring: () => void;
  #atMs: number = Infinity;
  #cancel: (() => void) | undefined;

  constructor(clock: Clock, callback: () => void) {
    this.#clock = clock;
    this.#ring = (): void => {
      this.#cancel = undefined;
      callback();
    };
  }

  /** True, once, if the alarm is so overdue that the process must have been suspended. */
  wasSleptThrough(nowMs: number): boolean {
    if (nowMs - this.#atMs < SUSPENDED_AFTER_MS) return false;
    this.#atMs = nowMs;
    return true;
  }

  ringBy(atMs: number, nowMs: number): void {
    if (this.#cancel && this.#atMs <= atMs) return;
    this.#cancel?.();
    const delayMs = Math.max(atMs - nowMs, MIN_DELAY_MS);
    this.#atMs = nowMs + delayMs;
    this.#cancel = this.#clock.setTimer(delayMs, this.#ring);
  }

  clear(): void {
    this.#cancel?.();
    this.#cancel = undefined;
    this.#atMs = Infinity;
  }
}
