import { sum } from '@paceline/core';

/** 0 where there is nothing to divide by, so that no figure is NaN. */
export const ratio = (part: number, whole: number): number => (whole > 0 ? part / whole : 0);

export const bitrateOf = (bytes: number, durationMs: number): number => ratio(bytes * 8000, durationMs);

/** 1 when all are equal, 1 / n when one has everything, and 0 when none has anything. */
export const jainIndex = (values: readonly number[]): number =>
  ratio(sum(values) ** 2, values.length * sum(values.map((value) => value * value)));

/** A running mean and variance (Welford). */
export class Moments {
  #count = 0;
  #mean = 0;
  #squares = 0;

  add(value: number | undefined): void {
    if (value === undefined) return;
    const step = value - this.#mean;
    this.#mean += step / ++this.#count;
    this.#squares += step * (value - this.#mean);
  }

  get mean(): number | undefined {
    return this.#count > 0 ? this.#mean : undefined;
  }

  /** The coefficient of variation. */
  get cov(): number | undefined {
    return this.#count > 1 && this.#mean > 0 ? Math.sqrt(this.#squares / this.#count) / this.#mean : undefined;
  }
}

/** Drops the keys whose value is undefined, as JSON would. */
export const withoutUndefined = <Value extends object>(value: Value): Value =>
  Object.fromEntries(Object.entries(value).filter(([, field]) => field !== undefined)) as Value;
