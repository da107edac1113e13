import { clamp } from '@paceline/core';
import type { CallLog, Period } from '../read/call-log.js';
import { bitrateOf, bytesAt, Steps, sumOf } from '../statistics.js';
import { type Bottleneck, bottleneckOf } from './bottleneck.js';
import { CAPACITY_STEP_MS, type CapacityStep, capacityOf, type Service, servicesOf } from './capacity.js';
import { lossOf, outagesOf } from './loss.js';

export interface LinkSegment {
  readonly durationMs: number;
  readonly bitrate: number;
  readonly lossRate: number;
  readonly rttMs: number;
}

/** The link that a call's packets left by. */
export interface RebuiltLink {
  /** From the log's first event to its last. */
  readonly segments: readonly LinkSegment[];
  readonly queueBytes: number;
  /** False if the queue never overflowed, so that `queueBytes` is a guess. */
  readonly isQueueShown: boolean;
  /** Where the call sent too little to show the capacity, so that it is a guess. */
  readonly thinPeriods: readonly Period[];
}

/** Bounds the number of segments, at the grain of a cellular scheduler. */
const LEAST_SEGMENT_MS = 1;
/** A packet that took much longer than its bytes need, or than this, waited for the link and then left at once. */
const MOST_SENDING_MS = 20;
/** A queue that never overflowed is given room for twice what it held, and for this long at the mean capacity. */
const LEAST_QUEUE_MS = 300;

/** From the end of the one before, the link could carry `bytes`. */
interface Span {
  toMs: number;
  bytes: number;
}

/** The link does what it was seen to do while it held a packet, and runs at the estimated capacity in between. */
function spansOf(log: CallLog, services: readonly Service[], steps: Steps, capacity: readonly CapacityStep[]): Span[] {
  const spans: Span[] = [];
  let atMs = log.fromMs;
  const extend = (toMs: number, bytes: number): void => {
    const last = spans.at(-1);
    if (last && toMs - atMs < LEAST_SEGMENT_MS / 2) last.bytes += bytes;
    else {
      spans.push({ toMs: Math.max(toMs, atMs + LEAST_SEGMENT_MS / 2), bytes });
      atMs = (spans.at(-1) as Span).toMs;
    }
  };
  const bitrateAt = (timeMs: number): number => (capacity[steps.indexOf(timeMs)] as CapacityStep).bitrate;
  const idleUntil = (endMs: number): void => {
    while (endMs - atMs >= LEAST_SEGMENT_MS / 2) {
      const toMs = Math.min(endMs, Math.max(steps.startOf(steps.indexOf(atMs) + 1), atMs + LEAST_SEGMENT_MS));
      extend(toMs, bytesAt(bitrateAt(atMs), toMs - atMs));
    }
  };
  for (const { fromMs, toMs, bytes } of services) {
    const sendingMs = clamp(bytes / bytesAt(bitrateAt(toMs), 1), LEAST_SEGMENT_MS, MOST_SENDING_MS);
    const isStall = toMs - fromMs > 2 * sendingMs;
    // A packet that finds the link stalled comes, on average, halfway through the stall.
    idleUntil(isStall ? fromMs - (toMs - fromMs) : fromMs);
    // What the link would have carried in that first half comes in the burst at its end, unless that was measured.
    const isGuessed = isStall && !capacity[steps.indexOf(toMs)]?.isShown;
    const deferredBytes = isGuessed ? bytesAt(bitrateAt(atMs), Math.max(0, fromMs - atMs)) : 0;
    if (isStall) extend(toMs - LEAST_SEGMENT_MS, 0);
    extend(toMs, bytes + deferredBytes);
  }
  idleUntil(log.toMs);
  return spans;
}

/** Makes each of the times, which are in order, the end of a span. */
function splitAt(spans: readonly Span[], timesMs: readonly number[], startMs: number): Span[] {
  const parts: Span[] = [];
  let next = 0;
  for (const { toMs, bytes } of spans) {
    let fromMs = parts.at(-1)?.toMs ?? startMs;
    const bytesPerMs = bytes / (toMs - fromMs);
    while (fromMs < toMs) {
      while ((timesMs[next] ?? Infinity) <= fromMs) next++;
      const endMs = Math.min(toMs, timesMs[next] ?? Infinity);
      parts.push({ toMs: endMs, bytes: bytesPerMs * (endMs - fromMs) });
      fromMs = endMs;
    }
  }
  return parts;
}

function thinPeriodsOf(log: CallLog, steps: Steps, capacity: readonly CapacityStep[]): Period[] {
  const periods: { fromMs: number; toMs: number }[] = [];
  capacity.forEach(({ isShown }, index) => {
    if (isShown) return;
    const toMs = Math.min(steps.startOf(index + 1), log.toMs);
    const last = periods.at(-1);
    if (last && capacity[index - 1]?.isShown === false) last.toMs = toMs;
    else periods.push({ fromMs: steps.startOf(index), toMs });
  });
  return periods;
}

function queueBytesOf({ limitBytes, mostBacklogBytes }: Bottleneck, meanBitrate: number): number {
  return Math.ceil(limitBytes ?? Math.max(2 * mostBacklogBytes, bytesAt(meanBitrate, LEAST_QUEUE_MS)));
}

/** Rebuilds the capacity, delay, loss and queue that a call's packets met. Throws if none of them is known to have arrived. */
export function rebuildLink(log: CallLog): RebuiltLink {
  const bottleneck = bottleneckOf(log);
  if (!bottleneck) throw new Error('no packet in the log is known to have arrived; record the end that sends');
  const steps = new Steps(log, CAPACITY_STEP_MS);
  const services = servicesOf(bottleneck.passages);
  const capacity = capacityOf(bottleneck, services, steps);
  const outages = outagesOf(bottleneck.passages);
  const edgesMs = outages.flatMap(({ fromMs, toMs }) => [fromMs, toMs]);
  const spans = splitAt(spansOf(log, services, steps, capacity), edgesMs, log.fromMs);
  const lossRateAt = lossOf(log, bottleneck.passages, outages);
  const segments = spans.map(({ toMs, bytes }, index): LinkSegment => {
    const fromMs = spans[index - 1]?.toMs ?? log.fromMs;
    const durationMs = toMs - fromMs;
    const rttMs = bottleneck.base.rttMsAt(fromMs);
    return { durationMs, bitrate: bitrateOf(bytes, durationMs), lossRate: lossRateAt(fromMs), rttMs };
  });
  const meanBitrate = sumOf(capacity, ({ bitrate }) => bitrate) / capacity.length;
  return {
    segments,
    queueBytes: queueBytesOf(bottleneck, meanBitrate),
    isQueueShown: bottleneck.limitBytes !== undefined,
    thinPeriods: thinPeriodsOf(log, steps, capacity),
  };
}
