export const MISSING = '–';

export const count = (amount: number, noun: string): string => `${amount} ${noun}${amount === 1 ? '' : 's'}`;

/** Of seeds that count up by one. */
export const describeSeeds = (seeds: readonly number[]): string =>
  seeds.length === 1 ? `seed ${seeds[0]}` : `seeds ${seeds[0]} to ${seeds.at(-1)}`;

/** Enough decimals to show three significant digits, up to `most`. */
export function decimalsFor(value: number, most: number): number {
  const magnitude = Math.floor(Math.log10(Number(Math.abs(value).toPrecision(3))));
  return Math.min(Math.max(2 - magnitude, 0), most);
}
