import { AIMD_KEYS, type Aimd, type AimdFlow, readAimd, readMaxRate } from './aimd.js';
import { onlyKeys, positive } from './checks.js';
import { type LossTimes, readIntervalSeconds, replay } from './loss-times.js';
import { ARRIVAL_KEYS, type MarkovArrivals, meanWithBoundedGrowth, readArrivals } from './markov-arrivals.js';

/** The loss events are Poisson, measured, or a Markovian arrival process. */
export type LimitBoundsOptions = AimdFlow & { readonly maxWindowPackets: number } & (
    | { readonly lossEventsPerSecond: number }
    | LossTimes
    | MarkovArrivals
  );

export interface RateBounds {
  readonly lowerPacketsPerSecond: number;
  readonly upperPacketsPerSecond: number;
}

const KEYS = [...AIMD_KEYS, 'maxWindowPackets'];

/** Eq. 5.25 and 5.26: bounds on the mean rate of a flow whose window has a limit. */
export function rateBoundsUnderLimit(options: LimitBoundsOptions): RateBounds {
  onlyKeys('rateBoundsUnderLimit', options, [...KEYS, 'lossEventsPerSecond', 'lossTimesMs', ...ARRIVAL_KEYS]);
  const aimd = readAimd(options);
  const maxRate = readMaxRate(options.maxWindowPackets, aimd);
  const meanIfGrowingFor = readLosses(options, aimd);
  // After a loss event the flow has room to grow by (1 − ν)M at least, and by M at most.
  const secondsToLimit = maxRate / aimd.slope;
  return {
    lowerPacketsPerSecond: Math.min(meanIfGrowingFor((1 - aimd.decrease) * secondsToLimit), maxRate),
    upperPacketsPerSecond: Math.min(meanIfGrowingFor(secondsToLimit), maxRate),
  };
}

function readLosses(options: LimitBoundsOptions, aimd: Aimd): (maxGrowthSeconds: number) => number {
  if ('lossTimesMs' in options) {
    onlyKeys('rateBoundsUnderLimit with lossTimesMs', options, [...KEYS, 'lossTimesMs']);
    const intervals = readIntervalSeconds(options.lossTimesMs);
    return (seconds) => replay(aimd, intervals, seconds).meanPacketsPerSecond;
  }
  if ('lossEventsPerSecond' in options) {
    onlyKeys('rateBoundsUnderLimit with lossEventsPerSecond', options, [...KEYS, 'lossEventsPerSecond']);
    const intensity = positive('lossEventsPerSecond', options.lossEventsPerSecond);
    return (seconds) => (-Math.expm1(-intensity * seconds) * aimd.slope) / (intensity * (1 - aimd.decrease));
  }
  if (!ARRIVAL_KEYS.some((key) => key in options)) {
    throw new TypeError(
      `rateBoundsUnderLimit needs lossEventsPerSecond, lossTimesMs, or ${ARRIVAL_KEYS.join(' and ')}`,
    );
  }
  const arrivals = readArrivals(options);
  return (seconds) => meanWithBoundedGrowth(aimd, arrivals, seconds);
}
