/** A token bucket that starts full. */
export class Policer {
  readonly #bytesPerMs: number;
  readonly #burstBytes: number;
  #tokenBytes = 0;
  #filledAtMs = -Infinity;

  constructor(bitrate: number, burstBytes: number) {
    this.#bytesPerMs = bitrate / 8000;
    this.#burstBytes = burstBytes;
  }

  admits(bytes: number, nowMs: number): boolean {
    this.#tokenBytes = Math.min(this.#burstBytes, this.#tokenBytes + (nowMs - this.#filledAtMs) * this.#bytesPerMs);
    this.#filledAtMs = nowMs;
    if (this.#tokenBytes < bytes) return false;
    this.#tokenBytes -= bytes;
    return true;
  }
}
