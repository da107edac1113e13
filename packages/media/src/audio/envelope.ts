import { Recent } from './recent.js';

const MEMORY_SECONDS = 10;
/** The third highest of ten. */
const PEAK_SHARE = 0.8;
const LATEST_SHARE = 0.9;

/**
 * A level that nearly all of a series stays under. It goes by each second's peak, so one stall counts once, however many
 * frames waited behind it, and the delay comes down as soon as it is over.
 */
export class Envelope {
  readonly #valuesPerSecond: number;
  readonly #latest: Recent;
  readonly #peaks: Recent = new Recent(MEMORY_SECONDS);
  #count = 0;

  constructor(valuesPerSecond: number) {
    this.#valuesPerSecond = valuesPerSecond;
    this.#latest = new Recent(valuesPerSecond);
  }

  /** Of the last second. Infinity of none. */
  get min(): number {
    return this.#latest.min;
  }

  /** -Infinity of none. */
  get level(): number {
    return Math.max(this.#latest.quantile(LATEST_SHARE), this.#peaks.quantile(PEAK_SHARE));
  }

  add(value: number): void {
    this.#latest.add(value);
    if (++this.#count % this.#valuesPerSecond === 0) this.#peaks.add(this.#latest.quantile(1));
  }

  clear(): void {
    this.#latest.clear();
    this.#peaks.clear();
    this.#count = 0;
  }
}
