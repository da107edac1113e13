import type { Clock } from './clock.js';

/** A clock far from its origin rounds a shorter wait to none, and the timer would spin. */
const MIN_DELAY_MS = 0.001;
/** Later than even a background tab's timers, which come once a second. */
const SUSPENDED_AFTER_MS = 3000;

/** A flow with this long to wait has gone quiet, as one of video does after each frame. */
const QUIET_MS = 1000;

/** A session's one timer. A busy flow never moves it later: one wake-up too soon costs less than many resets. */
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

  /** How long the process was suspended, told once: 0 unless the alarm is overdue by more than a busy host explains. */
  sleptMs(nowMs: number, idleTimeoutMs: number): number {
    const overdueMs = nowMs - this.#atMs;
    if (overdueMs < Math.min(SUSPENDED_AFTER_MS, idleTimeoutMs / 3)) return 0;
    this.#atMs = nowMs;
    return overdueMs;
  }

  ringBy(atMs: number, nowMs: number): void {
    if (this.#cancel && this.#atMs <= atMs && atMs < this.#atMs + QUIET_MS) return;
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
