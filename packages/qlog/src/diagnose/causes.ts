// Each test uses only what every log has, whatever its controller: packets, their fates, the target and the timers.
import { mean, median } from '@paceline/core';
import { type Passage, waitMsOf } from '../link/bottleneck.js';
import { servicesOf } from '../link/capacity.js';
import { outagesOf } from '../link/loss.js';
import { bitrateOf, maxOf, percentile, sumOf } from '../statistics.js';
import { rivalShareOf } from './rival.js';
import { askedBitrateOf, BAD_DELAY_MS, BAD_LOSS_RATE, isUnderTarget, type Symptom, valuesOf } from './symptoms.js';
import type { Moment } from './timeline.js';

export type Cause =
  | 'link-narrowed'
  | 'rival-queue'
  | 'own-queue'
  | 'random-loss'
  | 'quic-window'
  | 'busy-host'
  | 'encoder-over'
  | 'encoder-under'
  | 'incoming'
  | 'unknown';

/** What the log has of a stretch of a call. */
export interface Evidence {
  readonly moments: readonly Moment[];
  readonly passages: readonly Passage[];
  readonly symptoms: readonly Symptom[];
  /** What the link delivered before the trouble began, or 0. */
  readonly earlierBitrate: number;
  readonly baseRttMs: number;
  readonly isOverQuic: boolean;
}

export interface Finding {
  readonly cause: Cause;
  /** The figures that point to it, as a phrase. */
  readonly evidence: string;
}

type Test = (evidence: Evidence) => Finding | false;

/** A wait that jitter seldom explains. */
const QUEUED_MS = 30;
const BUSY_SHARE = 0.1;
const OVERSHOOT = 1.25;
const NARROWED_SHARE = 0.75;
/** The least part of the link that others must have had. */
const RIVAL_SHARE = 0.25;
/** Real windows are within this of the square-root formula, either way. */
const WINDOW_TOLERANCE = 2.5;

const percent = (share: number): string => `${Number((100 * share).toPrecision(2))}%`;
const megabits = (bitrate: number): string => `${Number((bitrate / 1e6).toPrecision(2))} Mbit/s`;
const meanOf = ({ moments }: Evidence, key: keyof Moment): number => mean(valuesOf(moments, key));
const arrivedOf = ({ passages }: Evidence): Passage[] => passages.filter(({ packet }) => !packet.isLost);
const queueDelayMsOf = (evidence: Evidence): number => percentile(arrivedOf(evidence).map(waitMsOf), 0.9);
const isQueued = (evidence: Evidence): boolean => queueDelayMsOf(evidence) >= QUEUED_MS;

/** The share of packets that were lost with room in the queue, and not in an outage. */
function randomLossRateOf({ passages }: Evidence): number {
  const lost = passages.filter(({ packet, isOverflow }) => packet.isLost && !isOverflow);
  return (lost.length - sumOf(outagesOf(passages), ({ lost }) => lost.length)) / passages.length;
}

const busyHost: Test = (evidence) => {
  const share = meanOf(evidence, 'busyShare');
  return (
    share >= BUSY_SHARE && {
      cause: 'busy-host',
      evidence: `this end's thread was held up for ${percent(share)} of the time`,
    }
  );
};

const quicSaysSo: Test = (evidence) => {
  const share = meanOf(evidence, 'quicLimitedShare');
  return (
    share >= 0.25 && {
      cause: 'quic-window',
      evidence: `the transport held datagrams back for ${percent(share)} of the time`,
    }
  );
};

const encoderOver: Test = ({ moments }) => {
  // An encoder may take a moment to follow a target that falls.
  const ratios = moments
    .slice(1)
    .map(
      (moment, index) =>
        moment.sourceBitrate / Math.max(moment.targetBitrate, (moments[index] as Moment).targetBitrate),
    );
  const ratio = median(ratios.filter(Number.isFinite));
  return (
    ratio >= OVERSHOOT && { cause: 'encoder-over', evidence: `the source made ${ratio.toFixed(1)} times its target` }
  );
};

/** Datagrams wait unseen while a window that loss holds down lets about 1.22/√p through each round trip (Mathis). */
const quicWindow: Test = (evidence) => {
  const lossRate = randomLossRateOf(evidence);
  const packetBits =
    8 *
    percentile(
      evidence.passages.map(({ packet }) => packet.bytes),
      0.9,
    );
  const allowedBitrate = (1220 * packetBits) / (evidence.baseRttMs * Math.sqrt(lossRate));
  const ratio = meanOf(evidence, 'deliveredBitrate') / allowedBitrate;
  const fits = ratio < WINDOW_TOLERANCE && ratio > 1 / WINDOW_TOLERANCE;
  const figures = `${percent(lossRate)} loss allows a window about ${megabits(allowedBitrate)}`;
  return (
    evidence.isOverQuic &&
    isQueued(evidence) &&
    fits && { cause: 'quic-window', evidence: `packets waited, and ${figures}` }
  );
};

const outage: Test = ({ passages }) => {
  const durationMs = Math.round(sumOf(outagesOf(passages), ({ fromMs, toMs }) => toMs - fromMs));
  return durationMs > 0 && { cause: 'link-narrowed', evidence: `it lost every packet for ${durationMs} ms` };
};

const rivalQueue: Test = (evidence) => {
  const share = rivalShareOf(evidence.passages);
  const figures = `others' packets took about ${percent(share)} of the link`;
  return isQueued(evidence) && share >= RIVAL_SHARE && { cause: 'rival-queue', evidence: figures };
};

const linkNarrowed: Test = (evidence) => {
  const shown = valuesOf(evidence.moments, 'capacityBitrate');
  const waited = servicesOf(evidence.passages).filter(
    ({ fromMs, toMs, behindMs }) => behindMs + toMs - fromMs >= QUEUED_MS,
  );
  const waitedBitrate = bitrateOf(
    sumOf(waited, ({ bytes }) => bytes),
    sumOf(waited, ({ fromMs, toMs }) => toMs - fromMs),
  );
  const bitrate = Math.min(waitedBitrate, ...shown);
  const earlierBitrate = Math.max(evidence.earlierBitrate, shown[0] ?? 0);
  const figures = `it carried ${megabits(bitrate)} while packets waited, after ${megabits(earlierBitrate)}`;
  return bitrate < NARROWED_SHARE * earlierBitrate && { cause: 'link-narrowed', evidence: figures };
};

const randomLoss: Test = (evidence) => {
  const lossRate = randomLossRateOf(evidence);
  const figures = `${percent(lossRate)} of packets were lost with room in the queue`;
  return lossRate >= BAD_LOSS_RATE / 2 && { cause: 'random-loss', evidence: figures };
};

const ownQueue: Test = (evidence) => {
  const overflows = sumOf(evidence.passages, ({ isOverflow }) => Number(isOverflow));
  const figures = `the call's own packets waited ${Math.round(queueDelayMsOf(evidence))} ms, and the link did not slow`;
  return (isQueued(evidence) || overflows > 0) && { cause: 'own-queue', evidence: figures };
};

const largeFrame: Test = ({ moments, symptoms }) => {
  const sendingMs = ({ largestMessageBytes, targetBitrate }: Moment): number =>
    (8000 * largestMessageBytes) / targetBitrate || 0;
  const mostMs = Math.round(maxOf(moments, sendingMs));
  const figures = `one message held ${mostMs} ms of the target, as a key frame may`;
  return symptoms.includes('stall') && mostMs >= BAD_DELAY_MS && { cause: 'encoder-over', evidence: figures };
};

const encoderUnder: Test = (evidence) => {
  const { moments, symptoms } = evidence;
  const share = meanOf(evidence, 'sourceBitrate') / mean(moments.map(askedBitrateOf).filter(Number.isFinite));
  const isUnder = symptoms.includes('rate-low') || isUnderTarget(moments);
  return isUnder && { cause: 'encoder-under', evidence: `the source made ${percent(share)} of its target` };
};

/** The packets in the log went the other way, so they cannot explain a freeze here. */
const incoming: Test = ({ symptoms }) =>
  symptoms.every((symptom) => symptom === 'freeze') && {
    cause: 'incoming',
    evidence: "the other end's log can tell why",
  };

/** The first that holds is taken: one that comes earlier can bring about the signs of those after it. */
const TESTS: readonly Test[] = [
  busyHost,
  incoming,
  quicSaysSo,
  outage,
  quicWindow,
  rivalQueue,
  linkNarrowed,
  encoderOver,
  randomLoss,
  ownQueue,
  largeFrame,
  encoderUnder,
];

export function findCause(evidence: Evidence): Finding {
  for (const test of TESTS) {
    const finding = test(evidence);
    if (finding) return finding;
  }
  return { cause: 'unknown', evidence: 'no queue, loss or late timer explains it' };
}
