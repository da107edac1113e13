export const sum = (values: readonly number[]): number => values.reduce((total, value) => total + value, 0);

/** NaN of no values. */
export const mean = (values: readonly number[]): number => sum(values) / values.length;

/** Of an even number of values, the mean of the middle two. NaN of none. */
export function median(values: readonly number[]): number {
  const middle = (values.length - 1) / 2;
  return mean(values.toSorted((a, b) => a - b).slice(Math.floor(middle), Math.ceil(middle) + 1));
}

/** Where an exponential average stands after this many of its time constants. */
export const approach = (from: number, to: number, timeConstants: number): number =>
  to + (from - to) * Math.exp(-timeConstants);
