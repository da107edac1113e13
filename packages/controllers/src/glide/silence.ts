import type { Feedback } from '@paceline/core';

/** One time of sending in each span this long is kept, so memory goes with the round trip and not with the window. */
const MARK_EVERY_MS = 5;

/** Knows when feedback should next come. Its absence is the first sign of a stall, a stall's length before any other. */
export class Silence {
  readonly #unansweredAtMs: number[] = [];
  #heardAtMs: number = -Infinity;

  onPacketSent(sentAtMs: number): void {
    const marks = this.#unansweredAtMs;
    if (marks.length === 0 || sentAtMs - (marks[marks.length - 1] as number) >= MARK_EVERY_MS) marks.push(sentAtMs);
  }

  onFeedback({ acked, lost }: Feedback, nowMs: number): void {
    const newestMs = Math.max(acked.at(-1)?.sentAtMs ?? -Infinity, lost.at(-1)?.sentAtMs ?? -Infinity);
    while ((this.#unansweredAtMs[0] ?? Infinity) <= newestMs) this.#unansweredAtMs.shift();
    this.#heardAtMs = nowMs;
  }

  /** Infinity while none is awaited. */
  dueAtMs(loopMs: number): number {
    return Math.max((this.#unansweredAtMs[0] ?? Infinity) + loopMs, this.#heardAtMs);
  }
}
