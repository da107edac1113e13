import { clamp } from '@paceline/core';
import type { Distribution } from '../result.js';
import { ratio } from './statistics.js';

/** Anything less counts as none. */
const SMALLEST_MS = 1e-3;
/** Each bucket is this much wider than the last, so that its middle is within 1% of all that it holds. */
const LOG_GROWTH = Math.log(1.02);
const BUCKETS = 1400;

/** A distribution of times in constant memory. */
export class Histogram {
  count = 0;
  #sum = 0;
  #min = Infinity;
  #max = 0;
  readonly #counts = new Float64Array(BUCKETS);

  add(valueMs: number): void {
    const bucket =
      valueMs < SMALLEST_MS ? 0 : Math.min(BUCKETS - 1, (1 + Math.log(valueMs / SMALLEST_MS) / LOG_GROWTH) | 0);
    this.#counts[bucket] = (this.#counts[bucket] as number) + 1;
    this.count++;
    this.#sum += valueMs;
    if (valueMs < this.#min) this.#min = valueMs;
    if (valueMs > this.#max) this.#max = valueMs;
  }

  /** All zeros when it is empty. */
  summary(): Distribution {
    return {
      mean: ratio(this.#sum, this.count),
      p50: this.#percentile(0.5),
      p95: this.#percentile(0.95),
      p99: this.#percentile(0.99),
      max: this.#max,
    };
  }

  #percentile(share: number): number {
    let left = share * this.count;
    const bucket = this.#counts.findIndex((count) => {
      left -= count;
      return left <= 0;
    });
    if (bucket === 0) return 0;
    return clamp(SMALLEST_MS * Math.exp((bucket - 0.5) * LOG_GROWTH), this.#min, this.#max);
  }
}
