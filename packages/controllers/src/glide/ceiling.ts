import { clamp, type Feedback } from '@paceline/core';

const PRIOR_LOSS = 0.04;
const PRIOR_PACKETS = 60;
const MAX_BACKGROUND = 0.1;
const FORGET = 0.1;
const LOSS_PACKETS = 1000;
const SLACK = 0.003;
const ALARM = 5;
const CUT = 0.92;
const RETURN_MS = 5000;

export class Ceiling {
  lossRate = 0;
  #runs: number = PRIOR_LOSS * PRIOR_PACKETS;
  #packets: number = PRIOR_PACKETS;
  #excess = 0;
  #lastLost = -2;
  #bytesPerMs: number = Infinity;
  #setAtMs: number = -Infinity;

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
    this.lossRate = clamp(
      this.lossRate + (lost.length - recovered.length - this.lossRate * packets) / (LOSS_PACKETS + packets),
      0,
      0.1,
    );
    const isUnder = nowMs < this.#setAtMs + RETURN_MS * 0.7;
    this.#packets += isUnder ? packets : packets * FORGET;
    if (isUnder) this.#runs += runs;
    const background = clamp(this.#runs / this.#packets, 0, MAX_BACKGROUND);
    this.#excess = Math.max(0, this.#excess + runs - (2 * background + SLACK) * packets);
    if (this.#excess < ALARM) return;
    this.#excess = 0;
    this.#packets = PRIOR_PACKETS;
    this.#runs = background * PRIOR_PACKETS;
    this.#bytesPerMs = carried / (1 - background);
    this.#setAtMs = nowMs;
  }
}
