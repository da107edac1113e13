import { AIMD_KEYS, type AimdFlow, type RateMoments, rateMoments, readAimd, readMaxRate, shareLost } from './aimd.js';
import { inRange, integerInRange, list, onlyKeys, positive, refuse } from './checks.js';
import { scaled, total } from './matrix.js';
import { type ScaledProcess, solveDistribution } from './poisson-distribution.js';

export interface PoissonLossOptions extends AimdFlow {
  /** λ: how often a batch of decreases comes. */
  readonly lossEventsPerSecond: number;
  /** The chances that a batch is of 1, 2, … decreases. [1] unless given. */
  readonly batchProbabilities?: readonly number[];
  /** No limit unless given. */
  readonly maxWindowPackets?: number;
}

export interface RateDistribution extends RateMoments {
  /** P_M: the share of time at the window's limit. */
  readonly limitProbability: number;
  /** The mean of the rate to this power (6.8), in (packets a second) to that power. */
  moment(order: number): number;
  /** The share of time at this rate or below it (6.5). */
  probabilityAtMost(packetsPerSecond: number): number;
}

const MAX_BATCH = 100;

/** Chapter 6: the whole distribution of the rate, under Poisson batches of loss events and a window limit. */
export function rateUnderPoissonLoss(options: PoissonLossOptions): RateDistribution {
  const keys = [...AIMD_KEYS, 'lossEventsPerSecond', 'batchProbabilities', 'maxWindowPackets'];
  onlyKeys('rateUnderPoissonLoss', options, keys);
  const aimd = readAimd(options);
  const { batchProbabilities = [1], maxWindowPackets = Infinity } = options;
  const maxRate = readMaxRate(maxWindowPackets, aimd);
  const unitRate = aimd.slope / positive('lossEventsPerSecond', options.lossEventsPerSecond);
  const process: ScaledProcess = {
    decrease: inRange('decrease', aimd.decrease, 0, 0.9999),
    batches: readBatches(batchProbabilities),
    limit: maxRate / unitRate,
  };

  const moment = (order: number, unit: number): number => {
    let product = 1;
    for (let k = 1; k <= order; k++) product *= unit / (drain(process, k) + 1 / (process.limit * tail(process, k)));
    return product;
  };
  let distribution: ((level: number) => number) | undefined;
  return {
    ...rateMoments(moment(1, unitRate), moment(2, unitRate)),
    limitProbability: 1 / tail(process, 0),
    moment: (order) => moment(integerInRange('order', order, 0, 100), unitRate),
    probabilityAtMost(packetsPerSecond: number): number {
      if (inRange('packetsPerSecond', packetsPerSecond, 0, Infinity) >= maxRate) return 1;
      distribution ??= solveDistribution(process, rateMoments(moment(1, 1), moment(2, 1)));
      return distribution(packetsPerSecond / unitRate);
    },
  };
}

/** (1 − Q(νᵏ)) / k. */
const drain = ({ batches, decrease }: ScaledProcess, order: number): number =>
  total(batches.map((chance, index) => chance * shareLost(decrease, order * (index + 1)))) / order;

/**
 * E[(X/M)ᵏ] / P_M. Run forwards, recursion 6.8 subtracts near-equal numbers; run backwards it is this series of
 * positive terms. At order 0 it is eq. 6.35, expanded in powers of λM/α. It overflows only when P_M is 0.
 */
function tail(process: ScaledProcess, order: number): number {
  let sum = 1;
  for (let k = order + 1, term = 1; term > Number.EPSILON * sum; k++) {
    term *= process.limit * drain(process, k);
    sum += term;
  }
  return sum;
}

function readBatches(probabilities: readonly number[]): readonly number[] {
  const chances = list('batchProbabilities', probabilities, 1);
  if (chances.length > MAX_BATCH) refuse('batchProbabilities', `an array of ${MAX_BATCH} or fewer`, chances);
  const sum = total(chances.map((chance, index) => inRange(`batchProbabilities[${index}]`, chance, 0, 1)));
  if (Math.abs(sum - 1) > 1e-6) refuse('the sum of batchProbabilities', '1', sum);
  return scaled(chances, 1 / sum);
}
