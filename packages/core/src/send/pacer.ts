/** Rounding must not leave a debt too small for any timer to wait out. */
const NEGLIGIBLE_BYTES = 0.01;

/** A debt of bytes that time pays off. A packet may leave when nothing is owed. */
export class Pacer {
  #bytesPerMs: number = Infinity;
  #debtBytes = 0;
  #updatedAtMs: number = -Infinity;

  get isReady(): boolean {
    return this.#debtBytes <= NEGLIGIBLE_BYTES;
  }

  get readyAtMs(): number {
    return this.#updatedAtMs + this.#debtBytes / this.#bytesPerMs;
  }

  /** Pays up to now at the old rate and goes on at the new, with at most `creditMs` of unused time saved up. */
  advance(nowMs: number, bitrate: number, creditMs: number): void {
    const bytesPerMs = bitrate / 8000;
    if (bytesPerMs === Infinity) {
      this.#debtBytes = 0;
    } else {
      const paidBytes = nowMs > this.#updatedAtMs ? (nowMs - this.#updatedAtMs) * this.#bytesPerMs : 0;
      this.#debtBytes = Math.max(this.#debtBytes - paidBytes, -creditMs * bytesPerMs);
    }
    this.#bytesPerMs = bytesPerMs;
    this.#updatedAtMs = nowMs;
  }

  charge(bytes: number): void {
    this.#debtBytes += bytes;
  }
}
