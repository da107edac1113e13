import { AIMD_KEYS, type AimdFlow, type RateMoments, rateMoments, readAimd, shareLost } from './aimd.js';
import { inRange, list, nonNegative, nonZeroProbability, onlyKeys, SMALLEST } from './checks.js';

/** The shape of the times between loss events. Both are divided by the square of the mean time. */
export interface IntervalStatistics {
  /** 0 for evenly spaced events, 1 for Poisson events, more for clustered ones. */
  readonly intervalVariance: number;
  /** At lag 1, 2, … */
  readonly intervalCovariances: readonly number[];
}

export interface LossyFlow extends AimdFlow {
  /** p: loss events per packet sent. */
  readonly lossEventRate: number;
}

export interface SquareRootOptions extends LossyFlow, Partial<IntervalStatistics> {}

const LOSSY_KEYS = [...AIMD_KEYS, 'lossEventRate'];
export const SQUARE_ROOT_KEYS = [...LOSSY_KEYS, 'intervalVariance', 'intervalCovariances'];

/** The general square-root formula (5.11), in packets a second. Loss events are evenly spaced unless told otherwise. */
export function aimdPacketRate(options: SquareRootOptions): number {
  onlyKeys('aimdPacketRate', options, SQUARE_ROOT_KEYS);
  const { rttSeconds, packetsPerAck, decrease } = readAimd(options);
  const { lossEventRate, intervalVariance = 0, intervalCovariances = [] } = options;
  nonZeroProbability('lossEventRate', lossEventRate);
  nonNegative('intervalVariance', intervalVariance);

  // Times are never negative, so no covariance is below −1, and that keeps the sum above 1/2.
  const leastCovariance = -Math.min(intervalVariance, 1);
  let shape = (1 + decrease) / (2 * (1 - decrease)) + intervalVariance / 2;
  for (const [index, covariance] of list('intervalCovariances', intervalCovariances, 0).entries()) {
    const name = `intervalCovariances[${index}], with an intervalVariance of ${intervalVariance},`;
    shape += decrease ** (index + 1) * inRange(name, covariance, leastCovariance, intervalVariance);
  }
  return Math.sqrt(shape / packetsPerAck) / (rttSeconds * Math.sqrt(lossEventRate));
}

/**
 * The rate when each packet starts a loss event with the same chance, so that a faster flow meets more of them.
 * Counted in packets, half the window's square is itself an AIMD process with Poisson losses and a decrease of ν².
 * Its moments (6.8) of order ½ and −½ give the two here.
 */
export function rateUnderRandomLoss(options: LossyFlow): RateMoments {
  onlyKeys('rateUnderRandomLoss', options, LOSSY_KEYS);
  const { slope, decrease } = readAimd(options);
  const scale = slope / inRange('lossEventRate', options.lossEventRate, SMALLEST, 1);
  inRange('decrease', decrease, 0, 0.9999);

  let product = 1;
  for (let odd = 1; decrease ** odd > Number.EPSILON; odd += 2) {
    product *= shareLost(decrease, odd + 1) / shareLost(decrease, odd);
  }
  return rateMoments(product * Math.sqrt((2 * scale) / Math.PI), scale / (1 - decrease));
}
