import { clamp } from '@paceline/core';

/** The sender's record of which packets arrived and which must be sent again (RFC 6675). */
export class Scoreboard {
  /** The oldest packet that is not acknowledged cumulatively, and the first that was never sent. */
  oldest = 0;
  next = 0;
  readonly #sacked = new Set<number>();
  /** In order of sequence. A packet leaves it when it is sent again. */
  readonly #lost = new Set<number>();
  /** The three highest packets sacked, lowest first. A hole under all three is a loss. */
  readonly #highest: [number, number, number] = [-1, -1, -1];
  #judgedUpTo = 0;

  /** The packets believed to be in the network. */
  get pipe(): number {
    return this.next - this.oldest - this.#sacked.size - this.#lost.size;
  }

  get hasLost(): boolean {
    return this.#lost.size > 0;
  }

  acknowledgeUpTo(sequence: number): void {
    for (; this.oldest < sequence; this.oldest++) {
      if (this.#sacked.size > 0) this.#sacked.delete(this.oldest);
      if (this.#lost.size > 0) this.#lost.delete(this.oldest);
    }
  }

  sack(sequence: number): void {
    if (sequence < this.oldest) return;
    this.#sacked.add(sequence);
    this.#lost.delete(sequence);
    const highest = this.#highest;
    if (sequence <= highest[0]) return;
    highest[0] = Math.min(sequence, highest[1]);
    highest[1] = clamp(sequence, highest[1], highest[2]);
    highest[2] = Math.max(sequence, highest[2]);
  }

  detectLosses(): void {
    this.#markLost(Math.max(this.oldest, this.#judgedUpTo), this.#highest[0]);
  }

  /** After a time-out, even what was sent again. */
  loseEverything(): void {
    this.#lost.clear();
    this.#markLost(this.oldest, this.next);
  }

  takeLost(): number {
    const sequence = this.#lost.values().next().value as number;
    this.#lost.delete(sequence);
    return sequence;
  }

  #markLost(from: number, to: number): void {
    for (let sequence = from; sequence < to; sequence++) {
      if (!this.#sacked.has(sequence)) this.#lost.add(sequence);
    }
    this.#judgedUpTo = Math.max(this.#judgedUpTo, to);
  }
}
