import type { Feedback } from '@paceline/core';
import { GRAIN_MS } from './scales.js';

/** Knows when feedback should next come. Its absence is the first sign of a stall. */
export class OverdueFeedback {
  /** One time of sending for each grain of the clock, so memory goes with the round trip and not with the window. */
  readonly #unansweredAtMs: number[] = [];
  #heardAtMs = -Infinity;

  onPacketSent(sentAtMs: number): void {
    if (sentAtMs - (this.#unansweredAtMs.at(-1) ?? -Infinity) >= GRAIN_MS) this.#unansweredAtMs.push(sentAtMs);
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
