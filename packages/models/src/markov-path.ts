import { AIMD_KEYS, type AimdFlow, type RateMoments, rateMoments, readAimd, shareLost } from './aimd.js';
import { inRange, LARGEST, nonNegative, onlyKeys, positive, SMALLEST } from './checks.js';
import { balance, type Matrix, plus, scaled, stationary, times, total, type Vector } from './matrix.js';

/** A path that is good or bad. At each of a series of moments it may cause a loss event, and may change its state. */
export interface MarkovPathOptions extends AimdFlow {
  /** d: the mean time between those moments. */
  readonly meanStepMs: number;
  /** The variance of that time over its mean squared: 0 for a fixed step. 1, as for Poisson moments, unless given. */
  readonly stepVariance?: number;
  /** Its skewness, which only the second moment needs. That of a gamma distribution unless given. */
  readonly stepSkewness?: number;
  /** The chances of a change of state at a step: 1 − γ and 1 − β. */
  readonly goodToBad: number;
  readonly badToGood: number;
  /** The chances of a loss event at a step. 0 and 1 unless given. */
  readonly lossWhenGood?: number;
  readonly lossWhenBad?: number;
}

const KEYS = [
  ...AIMD_KEYS,
  ...['meanStepMs', 'stepVariance', 'stepSkewness', 'goodToBad', 'badToGood', 'lossWhenGood', 'lossWhenBad'],
];

/** Theorems 4.4 and 4.5, on the moments at steps that recursion 4.8 gives. */
export function rateUnderMarkovPath(options: MarkovPathOptions): RateMoments {
  onlyKeys('rateUnderMarkovPath', options, KEYS);
  const { slope, decrease } = readAimd(options);
  const [gain, gain2, gain3] = gainMoments(options, slope);
  const { transitions, losses } = readChain(options);

  /** E[Xᵏ 1{state}] just after a step's loss event, given what growth adds to it from one step to the next. */
  const afterLoss = (order: number, growth: Vector): Vector => {
    const leaks = scaled(losses, shareLost(decrease, order));
    const kept = (state: number): number => 1 - (leaks[state] as number);
    const rates = transitions.map((row, state) => scaled(row, kept(state)));
    return balance(rates, leaks, growth).map((before, state) => before * kept(state));
  };
  const shares = stationary(transitions);
  const first = afterLoss(1, scaled(shares, gain));
  const second = afterLoss(2, plus(scaled(times(first, transitions), 2 * gain), scaled(shares, gain2)));

  return rateMoments(
    total(first) + gain2 / (2 * gain),
    total(second) + (total(first) * gain2) / gain + gain3 / (3 * gain),
  );
}

/** The first three moments of what the rate gains in a step. */
function gainMoments(options: MarkovPathOptions, slope: number): [number, number, number] {
  const gain = (slope * positive('meanStepMs', options.meanStepMs)) / 1000;
  const { stepVariance = 1 } = options;
  const deviation = Math.sqrt(nonNegative('stepVariance', stepVariance));
  const { stepSkewness = 2 * deviation } = options;
  // No time that is never negative has less skew than this.
  inRange('stepSkewness', stepSkewness, Math.max(deviation - 1 / deviation, -LARGEST), LARGEST);
  return [gain, gain ** 2 * (1 + stepVariance), gain ** 3 * (1 + 3 * stepVariance + stepSkewness * deviation ** 3)];
}

function readChain(options: MarkovPathOptions): { transitions: Matrix; losses: Vector } {
  const goodToBad = inRange('goodToBad', options.goodToBad, SMALLEST, 1);
  const badToGood = inRange('badToGood', options.badToGood, SMALLEST, 1);
  const { lossWhenGood = 0, lossWhenBad = 1 } = options;
  return {
    transitions: [
      [1 - goodToBad, goodToBad],
      [badToGood, 1 - badToGood],
    ],
    losses: [inRange('lossWhenGood', lossWhenGood, 0, 1), inRange('lossWhenBad', lossWhenBad, SMALLEST, 1)],
  };
}
