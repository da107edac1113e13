/** An exponential mean over time. A controller dips its target to drain a queue, which should not move a layer. */
export class MeanRate {
  bitrate = 0;
  readonly #memoryMs: number;
  #atMs: number = -Infinity;

  constructor(memoryMs: number) {
    this.#memoryMs = memoryMs;
  }

  update(bitrate: number, nowMs: number): number {
    this.bitrate += (1 - Math.exp((this.#atMs - nowMs) / this.#memoryMs)) * (bitrate - this.bitrate);
    this.#atMs = nowMs;
    return this.bitrate;
  }
}
