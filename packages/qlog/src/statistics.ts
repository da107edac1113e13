import type { Period } from './read/call-log.js';

/** The value that `share` of them are below. NaN if there are none. */
export function percentile(values: readonly number[], share: number): number {
  const sorted = Float64Array.from(values).sort();
  return sorted[Math.min(Math.floor(share * sorted.length), sorted.length - 1)] ?? NaN;
}

export function sumOf<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return items.reduce((total, item) => total + value(item), 0);
}

export function shareOf<Item>(items: readonly Item[], test: (item: Item) => boolean): number {
  return items.filter(test).length / items.length;
}

/** Unlike `Math.max(...values)`, it takes a list of any length. */
export function maxOf<Item>(items: readonly Item[], value: (item: Item) => number): number {
  return items.reduce((most, item) => Math.max(most, value(item)), -Infinity);
}

export const bitrateOf = (bytes: number, durationMs: number): number => (8000 * bytes) / durationMs;
export const bytesAt = (bitrate: number, durationMs: number): number => (bitrate * durationMs) / 8000;

/** Equal steps of a log's time. */
export class Steps {
  readonly fromMs: number;
  readonly stepMs: number;
  readonly count: number;

  constructor({ fromMs, toMs }: Period, stepMs: number) {
    this.fromMs = fromMs;
    this.stepMs = stepMs;
    this.count = Math.max(1, Math.ceil((toMs - fromMs) / stepMs));
  }

  /** A time outside them goes to the nearest. */
  indexOf(timeMs: number): number {
    return Math.max(0, Math.min(Math.floor((timeMs - this.fromMs) / this.stepMs), this.count - 1));
  }

  startOf(index: number): number {
    return this.fromMs + index * this.stepMs;
  }

  /** The share of each step that the periods take. */
  cover(periods: readonly Period[]): Float64Array {
    const shares = new Float64Array(this.count);
    for (const { fromMs, toMs } of periods) {
      for (let index = this.indexOf(fromMs); index <= this.indexOf(toMs); index++) {
        const ownMs = Math.min(toMs, this.startOf(index + 1)) - Math.max(fromMs, this.startOf(index));
        shares[index] = Math.min((shares[index] as number) + Math.max(ownMs, 0) / this.stepMs, 1);
      }
    }
    return shares;
  }

  group<Item>(items: readonly Item[], timeOf: (item: Item) => number): Item[][] {
    const groups = Array.from({ length: this.count }, (): Item[] => []);
    for (const item of items) groups[this.indexOf(timeOf(item))]?.push(item);
    return groups;
  }
}
