import { AIMD_KEYS, type Aimd, type AimdFlow, type RateMoments, rateMoments, readAimd, shareLost } from './aimd.js';
import { inRange, integerInRange, LARGEST, list, onlyKeys, refuse, SMALLEST } from './checks.js';
import { total } from './matrix.js';
import type { IntervalStatistics } from './square-root.js';

export interface LossTimes {
  /** When each loss event happened, in order. Three or more. */
  readonly lossTimesMs: readonly number[];
}

export function readIntervalSeconds(lossTimesMs: readonly number[]): number[] {
  const intervals: number[] = [];
  let previousMs = -LARGEST;
  for (const [index, timeMs] of list('lossTimesMs', lossTimesMs, 3).entries()) {
    inRange(`lossTimesMs[${index}]`, timeMs, -LARGEST, LARGEST);
    if (timeMs < previousMs) refuse(`lossTimesMs[${index}]`, `no earlier than the one before, ${previousMs}`, timeMs);
    if (index > 0) intervals.push((timeMs - previousMs) / 1000);
    previousMs = timeMs;
  }
  if (total(intervals) < SMALLEST) throw new RangeError('lossTimesMs must not all be the same');
  return intervals;
}

/**
 * Estimates the arguments of `aimdPacketRate` from measured loss events. The series is read as a ring, so every
 * estimate is one that some loss process has. `lags` is cut to half the number of intervals.
 */
export function lossIntervalStatistics(options: LossTimes & { readonly lags?: number }): IntervalStatistics {
  onlyKeys('lossIntervalStatistics', options, ['lossTimesMs', 'lags']);
  const intervals = readIntervalSeconds(options.lossTimesMs);
  const { lags = 10 } = options;
  const count = intervals.length;
  const mean = total(intervals) / count;
  const deviations = intervals.map((interval) => interval / mean - 1);
  const covariance = (lag: number): number =>
    total(deviations.map((deviation, index) => deviation * (deviations[(index + lag) % count] as number))) / count;

  const intervalVariance = covariance(0);
  const length = Math.min(integerInRange('lags', lags, 0, 1000), Math.floor(count / 2));
  // Rounding can carry a perfect correlation just past its bound.
  const bounded = (value: number): number => Math.min(Math.max(value, -1, -intervalVariance), intervalVariance);
  return {
    intervalVariance,
    intervalCovariances: Array.from({ length }, (_, index) => bounded(covariance(index + 1))),
  };
}

/** The fluid model's rate when these loss events repeat for ever: the "ideal TCP" of 3.4. */
export function rateUnderLossTimes(options: AimdFlow & LossTimes): RateMoments {
  onlyKeys('rateUnderLossTimes', options, [...AIMD_KEYS, 'lossTimesMs']);
  return replay(readAimd(options), readIntervalSeconds(options.lossTimesMs), Infinity);
}

/** Replays a ring of intervals, in each of which the rate grows for no longer than `maxGrowthSeconds` (5.27). */
export function replay(aimd: Aimd, intervals: readonly number[], maxGrowthSeconds: number): RateMoments {
  const { slope, decrease } = aimd;
  const gain = (interval: number): number => slope * Math.min(interval, maxGrowthSeconds);
  // Start from the rate that one turn of the ring comes back to.
  const afterOneTurn = intervals.reduce((rate, interval) => decrease * rate + gain(interval), 0);
  let peak = afterOneTurn / shareLost(decrease, intervals.length);

  let area = 0;
  let squareArea = 0;
  for (const interval of intervals) {
    const trough = decrease * peak;
    peak = trough + gain(interval);
    const growing = Math.min(interval, maxGrowthSeconds);
    area += (growing * (trough + peak)) / 2 + (interval - growing) * peak;
    squareArea += (growing * (trough ** 2 + trough * peak + peak ** 2)) / 3 + (interval - growing) * peak ** 2;
  }
  const seconds = total(intervals);
  return rateMoments(area / seconds, squareArea / seconds);
}
