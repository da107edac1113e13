import { clamp } from '../checks.js';

/** Any timer up to this late is made up for, which holds the rate on 4 ms timers. */
const SLACK_MS = 5;
/** For each packet, so that the timers are tried again. */
const FADE = 0.995;
/** A later one is made up for only if it is a habit: a thread that is busy, or a clock that is rounded. */
const HABIT_RISE_MS = 1000;
const HABIT_FADE_MS = 20_000;
const HABIT_MARGIN = 1.5;
/** Bounds a burst. A host that is later than this is the limit, and the backlog tells the controller so. */
const MAX_HABIT_MS = 50;

/** How late this host runs the pacer, and so how much unused time the pacer may save up. */
export class TimerLateness {
  #recentMs = 0;
  #habitMs = 0;
  #updatedAtMs = -Infinity;

  /** After a wait for the pacer, whose lateness is the timer's and not the source's. */
  get catchUpMs(): number {
    return Math.max(SLACK_MS, HABIT_MARGIN * this.#habitMs);
  }

  /** The timers would bunch this much of a frame anyway, so it leaves early and not late. */
  get headStartMs(): number {
    return Math.max(this.#recentMs, HABIT_MARGIN * this.#habitMs);
  }

  onWoken(lateMs: number, nowMs: number): void {
    if (nowMs === this.#updatedAtMs) return;
    const boundedMs = clamp(lateMs, 0, MAX_HABIT_MS);
    this.#recentMs = clamp(lateMs, this.#recentMs, SLACK_MS);
    this.#habitMs /= 1 + (nowMs - this.#updatedAtMs) / HABIT_FADE_MS;
    this.#updatedAtMs = nowMs;
    if (lateMs > SLACK_MS) this.#habitMs += (Math.max(boundedMs - this.#habitMs, 0) * boundedMs) / HABIT_RISE_MS;
  }

  onSent(): void {
    this.#recentMs *= FADE;
  }
}
