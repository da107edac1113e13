import { mean, sum } from '@paceline/core';
import { EVENT } from '../format.js';
import { type Passage, waitMsOf } from '../link/bottleneck.js';
import { type CallLog, figureOf } from '../read/call-log.js';
import { percentile, shareOf } from '../statistics.js';
import { valuesOf } from './symptoms.js';
import type { Moment } from './timeline.js';

/** The figures of `Moment`, over the whole log. One that it does not show is NaN. */
export interface Summary {
  /** In the order in which they ran. */
  readonly controllers: readonly string[];
  /** The error or the reason, if the session closed with one. */
  readonly closedWith: string | undefined;
  readonly deliveredBitrate: number;
  readonly receivedBitrate: number;
  readonly minRttMs: number;
  readonly queueDelayP50Ms: number;
  readonly queueDelayP95Ms: number;
  readonly lossRate: number;
  readonly failedMessageRate: number;
  readonly stalledShare: number;
  readonly frozenShare: number;
  readonly keyFrames: number;
}

const isText = (value: unknown): value is string => typeof value === 'string' && value !== '';

export function summaryOf(log: CallLog, timeline: readonly Moment[], passages: readonly Passage[]): Summary {
  const names = log.events.map(({ name, data }) => name === EVENT.state && data.controller).filter(isText);
  const closing = log.events.findLast(({ name }) => name === EVENT.connectionState)?.data;
  const waitsMs = passages.filter(({ packet }) => !packet.isLost).map(waitMsOf);
  const settled = log.messages.filter(({ fate }) => fate !== 'closed');
  return {
    controllers: names.filter((name, index) => name !== names[index - 1]),
    closedWith: [closing?.error, closing?.reason].find(isText),
    deliveredBitrate: mean(valuesOf(timeline, 'deliveredBitrate')),
    receivedBitrate: mean(valuesOf(timeline, 'receivedBitrate')),
    minRttMs: figureOf(log, EVENT.metrics, 'min_rtt').at(-1)?.[1] ?? NaN,
    queueDelayP50Ms: percentile(waitsMs, 0.5),
    queueDelayP95Ms: percentile(waitsMs, 0.95),
    lossRate: shareOf(log.sent, ({ isLost }) => isLost),
    failedMessageRate: shareOf(settled, ({ fate }) => fate !== 'delivered'),
    stalledShare: mean(valuesOf(timeline, 'stalledShare')),
    frozenShare: mean(valuesOf(timeline, 'frozenShare')),
    keyFrames: sum(valuesOf(timeline, 'keyFrames')),
  };
}
