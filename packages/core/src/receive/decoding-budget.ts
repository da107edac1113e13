import { DECODING_STEPS_PER_BYTE, DECODING_STEPS_PER_MS, MAX_SAVED_DECODING_STEPS } from '../limits.js';

/** What a step of the elimination costs beyond its bytes, so that a flood of tiny pieces meets the budget too. */
export const EQUATION_STEPS = 128;

/** Bounds the work that a peer can cause with parity. It may be overdrawn once, so that any piece can be paid for. */
export class DecodingBudget {
  #steps = 0;
  #updatedAtMs: number;

  constructor(nowMs: number) {
    this.#updatedAtMs = nowMs;
  }

  earn(receivedBytes: number, nowMs: number): void {
    const earned = receivedBytes * DECODING_STEPS_PER_BYTE + (nowMs - this.#updatedAtMs) * DECODING_STEPS_PER_MS;
    this.#steps = Math.min(this.#steps + earned, MAX_SAVED_DECODING_STEPS);
    this.#updatedAtMs = nowMs;
  }

  /** False if there is nothing left. */
  spend(steps: number): boolean {
    if (this.#steps <= 0) return false;
    this.#steps -= steps;
    return true;
  }
}
