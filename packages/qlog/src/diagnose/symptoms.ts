// When a call was bad, by what its user would notice.
import { mean, median } from '@paceline/core';
import type { Moment } from './timeline.js';

export type Symptom = 'delay' | 'loss' | 'stall' | 'freeze' | 'busy' | 'rate-fell' | 'rate-low';

/** ITU-T G.114 allows a conversation 150 ms one way, of which the path and the codecs need the rest. */
export const BAD_DELAY_MS = 100;
export const BAD_LOSS_RATE = 0.01;
const BAD_FAILED_RATE = 0.1;
const BAD_BUSY_SHARE = 0.3;
const LOW_SHARE = 0.6;
/** In moments of half a second. */
const NEAR = 4;
const MEMORY = 20;

export const valuesOf = (moments: readonly Moment[], key: keyof Moment): number[] =>
  moments.map((moment) => moment[key]).filter(Number.isFinite);

/** The rate that the source was asked for: by its encoder's setting if the log has that. */
export const askedBitrateOf = ({ encoderBitrate, targetBitrate }: Moment): number => encoderBitrate || targetBitrate;

/** The highest that a figure held for two seconds, in the ten before a moment. */
export function recentHigh(timeline: readonly Moment[], index: number, key: keyof Moment): number {
  let high = 0;
  for (let end = Math.max(index - MEMORY, NEAR); end <= index; end++) {
    high = Math.max(high, median(valuesOf(timeline.slice(end - NEAR, end), key)) || 0);
  }
  return high;
}

/** The source made far less than it was asked for, all through. One that makes nothing is muted. */
export function isUnderTarget(moments: readonly Moment[]): boolean {
  const sourceBitrates = valuesOf(moments, 'sourceBitrate');
  const leastAsked = Math.min(...moments.map(askedBitrateOf));
  return sourceBitrates.every((bitrate) => bitrate > 0) && mean(sourceBitrates) < LOW_SHARE * leastAsked;
}

export function symptomsAt(timeline: readonly Moment[], index: number): Symptom[] {
  const moment = timeline[index] as Moment;
  const around = timeline.slice(Math.max(0, index - NEAR), index + NEAR + 1);
  const lossRates = valuesOf(around, 'lossRate');
  const isLossLasting = lossRates.filter(Boolean).length > NEAR / 2 && mean(lossRates) >= BAD_LOSS_RATE;
  const hasFallen = (key: keyof Moment): boolean => moment[key] < LOW_SHARE * recentHigh(timeline, index, key);
  const present: Record<Symptom, boolean> = {
    delay: moment.queueDelayMs >= BAD_DELAY_MS,
    loss: (moment.lossRate > 0 && isLossLasting) || moment.failedMessageRate >= BAD_FAILED_RATE,
    stall: moment.stalledShare > 0,
    freeze: moment.frozenShare > 0,
    'rate-fell': hasFallen('targetBitrate') && hasFallen('deliveredBitrate'),
    busy: moment.busyShare >= BAD_BUSY_SHARE,
    'rate-low': moment.quicLimitedShare >= 0.5 || (around.length > NEAR && isUnderTarget(around)),
  };
  return (Object.keys(present) as Symptom[]).filter((symptom) => present[symptom]);
}
