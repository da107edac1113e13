import { bitrateOf, jainIndex } from './statistics.js';

/** How often a flow's recent rate is read, and over how long. */
export const TICK_MS = 100;
const WINDOW_MS = 1000;

/** Follows a flow's throughput over the last second, and when it first reached each level. */
export class RecentRate {
  bitrate = 0;
  readonly #totalsBytes = new Float64Array(WINDOW_MS / TICK_MS);
  #ticks = 0;
  /** Each at least 1% above the last, so there are few. */
  readonly #records: { atMs: number; bitrate: number }[] = [];

  tick(nowMs: number, totalBytes: number): void {
    const slot = this.#ticks++ % this.#totalsBytes.length;
    this.bitrate = bitrateOf(totalBytes - (this.#totalsBytes[slot] as number), WINDOW_MS);
    this.#totalsBytes[slot] = totalBytes;
    if (this.bitrate > 1.01 * (this.#records.at(-1)?.bitrate ?? 0))
      this.#records.push({ atMs: nowMs, bitrate: this.bitrate });
  }

  firstReachedAtMs(bitrate: number): number | undefined {
    return this.#records.find((record) => record.bitrate >= bitrate)?.atMs;
  }
}

const FAIR_INDEX = 0.9;
const HOLD_MS = 5000;

/** Finds the first spell after `fromMs` in which rates stay fair. */
export class Convergence {
  afterMs: number | undefined;
  readonly #fromMs: number;
  #fairSinceMs = Infinity;

  constructor(fromMs: number) {
    this.#fromMs = fromMs;
  }

  tick(nowMs: number, bitrates: readonly number[]): void {
    if (nowMs < this.#fromMs || this.afterMs !== undefined) return;
    const isFair = bitrates.length > 1 && jainIndex(bitrates) >= FAIR_INDEX;
    this.#fairSinceMs = isFair ? Math.min(this.#fairSinceMs, nowMs) : Infinity;
    if (nowMs - this.#fairSinceMs >= HOLD_MS) this.afterMs = this.#fairSinceMs - this.#fromMs;
  }
}
