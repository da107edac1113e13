import { sum } from '@paceline/core';

export interface Estimate {
  readonly mean: number;
  /** Half the width of the mean's 95% confidence interval. Absent for a single sample. */
  readonly margin?: number;
  readonly samples: number;
}

/** Student's t at 97.5%, for 1 to 10 degrees of freedom. */
const T_TABLE = [12.706, 4.303, 3.182, 2.776, 2.571, 2.447, 2.365, 2.306, 2.262, 2.228];

/** Past the table, the expansion of Abramowitz and Stegun, 26.7.5, is good to 0.001. */
function studentT(degrees: number): number {
  return T_TABLE[degrees - 1] ?? 1.95996 + 2.37227 / degrees + 2.8225 / degrees ** 2 + 2.5558 / degrees ** 3;
}

/** Of the samples that exist: a run in which no frame arrived has no frame delay. */
export function estimate(values: readonly (number | null | undefined)[]): Estimate | undefined {
  const known = values.filter((value): value is number => Number.isFinite(value));
  const samples = known.length;
  if (samples === 0) return undefined;
  const mean = sum(known) / samples;
  if (samples === 1) return { mean, samples };
  const variance = sum(known.map((value) => (value - mean) ** 2)) / (samples - 1);
  return { mean, margin: studentT(samples - 1) * Math.sqrt(variance / samples), samples };
}
