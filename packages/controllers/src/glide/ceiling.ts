import type { Feedback } from '@paceline/core';

const PRIOR_LOSS = 0.035;
const MAX_BACKGROUND = 0.1;
const BACKGROUND_PACKETS = 1000;
const ALARM = 6;
const CUT = 0.9;
const RETURN_MS = 5000;

export class Ceiling {
  lossRate = 0;
  #background: number = PRIOR_LOSS;
  #runRate: number = PRIOR_LOSS;
  #excess = 0;
  #lastLost = -2;
  #bytesPerMs: number = Infinity;
  #setAtMs = 0;

  at(nowMs: number): number {
    return this.#bytesPerMs * (CUT + (1 - CUT) * ((nowMs - this.#setAtMs) / RETURN_MS) ** 4);
  }

  onFeedback({ acked, lost, recovered }: Feedback, carried: number, nowMs: number): void {
    let runs = -recovered.length;
    for (const { sequence, sentAtMs } of lost) {
      if (sequence !== this.#lastLost + 1 && sentAtMs > this.#setAtMs) runs++;
      this.#lastLost = sequence;
    }
    const packets = acked.length + lost.length;
    this.lossRate = Math.min(
      0.1,
      Math.max(
        0,
        this.lossRate + (lost.length - recovered.length - this.lossRate * packets) / (BACKGROUND_PACKETS + packets),
      ),
    );
    this.#runRate = Math.max(0, this.#runRate + (runs - this.#runRate * packets) / (BACKGROUND_PACKETS + packets));
    this.#background = Math.min(this.#runRate, this.at(nowMs) < this.#bytesPerMs ? MAX_BACKGROUND : this.#background);
    this.#excess = Math.max(0, this.#excess + runs - (2 * this.#background + 0.01) * packets);
    if (this.#excess < ALARM) return;
    this.#excess = 0;
    this.#bytesPerMs = carried;
    this.#setAtMs = nowMs;
  }
}
