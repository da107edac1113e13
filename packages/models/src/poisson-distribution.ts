import type { RateMoments } from './aimd.js';

/** Chapter 6's process with rates in units of α/λ, which is what the rate gains between two batches on average. */
export interface ScaledProcess {
  readonly decrease: number;
  readonly batches: readonly number[];
  readonly limit: number;
}

/** The longest step, as a share of the level and in the process's units. They hold the error below 10⁻⁴. */
const MAX_RELATIVE_STEP = 0.002;
const MAX_STEP = 0.02;
const NEGLIGIBLE = 1e-10;

/**
 * The distribution function below the limit. The sums of exponentials in eq. 6.17 and 6.25 alternate in sign and
 * lose every digit when ν nears 1, so this integrates their source, eq. 6.3, down from the limit.
 */
export function solveDistribution(process: ScaledProcess, moments: RateMoments): (level: number) => number {
  // A limit so far above the mean is never reached, and one there does as well as none.
  const top = Math.min(process.limit, moments.meanPacketsPerSecond + 12 * moments.deviationPacketsPerSecond + 25);
  // Levels fall geometrically, so that a decrease moves from one level exactly to another.
  const logDecrease = -Math.log(process.decrease);
  const stepsPerDecrease = Math.ceil(logDecrease / Math.min(MAX_RELATIVE_STEP, MAX_STEP / top));
  const logStep = logDecrease / stepsPerDecrease;

  /** The time above each level, over the time at the top. */
  const above = [1];
  const at = (index: number): number => above[index] as number;
  for (let index = 0; ; index++) {
    let staysAbove = 0;
    for (const [size, chance] of process.batches.entries()) {
      const from = index - (size + 1) * stepsPerDecrease;
      if (from >= 0) staysAbove += (chance * (at(from) + at(from + 1))) / 2;
    }
    const level = top * Math.exp(-index * logStep);
    const step = -level * Math.expm1(-logStep);
    // As often as the rate grows past a level, a batch takes it back down across it.
    const density = (at(index) - staysAbove) / (1 - step / 2);
    above.push(at(index) + density * step);
    if (density * level < NEGLIGIBLE * at(index)) break;
  }

  const last = above.length - 1;
  return (level) => {
    const position = Math.max(Math.log(top / level) / logStep, 0);
    if (position >= last) return 0;
    const index = Math.floor(position);
    return Math.max(1 - (at(index) + (position - index) * (at(index + 1) - at(index))) / at(last), 0);
  };
}
