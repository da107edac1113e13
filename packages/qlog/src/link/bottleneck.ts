// The path as one first-in, first-out queue and a fixed delay. Times are by the sender's clock, as if the queue were
// at the sender: a packet enters it when it is sent, and leaves it one base delay before it arrives.
import { median } from '@paceline/core';
import type { CallLog, LoggedPacket } from '../read/call-log.js';
import { maxOf, percentile, Steps, sumOf } from '../statistics.js';
import { type BaseDelay, baseDelayOf } from './base-delay.js';

/** One packet's way through the queue. */
export interface Passage {
  readonly packet: LoggedPacket;
  /** For a lost packet, when the one before it left, or else when it entered. */
  leftAtMs: number;
  /** How long it waited behind the call's packet before it. 0 or less if it found none there. */
  behindMs: number;
  /** The call's bytes that it found in the queue. */
  backlogBytes: number;
  /** It was lost because the queue was full. */
  isOverflow: boolean;
}

export interface Bottleneck {
  readonly base: BaseDelay;
  /** Of each packet whose fate is known. */
  readonly passages: readonly Passage[];
  /** A wait shorter than this may be jitter, and proves no backlog. */
  readonly jitterMs: number;
  /** The queue's size if it overflowed. */
  readonly limitBytes: number | undefined;
  readonly mostBacklogBytes: number;
}

/** Rivals' packets, which the log cannot show, take up a varying part of a full queue. */
const FULL_SHARE = 0.8;
/** Loss must be this many times as likely behind the longest backlogs as elsewhere. */
const OVERFLOW_ODDS = 4;
const OVERFLOW_STEP_MS = 2000;
const NEAR_STEPS = 2;
const LEAST_FULL_MS = 10;
/** Longer waits at the head of the queue are stalls of the link. */
const MAX_JITTER_MS = 30;

export const waitMsOf = ({ packet, leftAtMs }: Passage): number => leftAtMs - packet.sentAtMs;

const isLost = ({ packet }: Passage): boolean => packet.isLost;

function passagesOf(log: CallLog, base: BaseDelay): Passage[] {
  let waitMs = 0;
  const passages = log.sent
    .filter(({ ackedAtMs, isLost }) => isLost || ackedAtMs !== undefined)
    .map((packet): Passage => {
      const { sentAtMs, arrivedAtMs } = packet;
      if (arrivedAtMs !== undefined) waitMs = arrivedAtMs - sentAtMs - base.transitMsAt(sentAtMs);
      // It left before the news of it came back, whatever the peer's clock says.
      const leftAtMs = Math.max(sentAtMs, Math.min(sentAtMs + waitMs, packet.ackedAtMs ?? sentAtMs));
      return { packet, leftAtMs, behindMs: 0, backlogBytes: 0, isOverflow: false };
    });
  // One that was overtaken was held up somewhere else than in this queue.
  let nextMs = Infinity;
  for (const passage of passages.toReversed()) {
    if (!passage.packet.isLost) nextMs = passage.leftAtMs = Math.min(passage.leftAtMs, nextMs);
  }
  return passages;
}

function findBacklogs(passages: readonly Passage[]): void {
  let lastLeftAtMs: number = -Infinity;
  let backlogBytes = 0;
  let head = 0;
  passages.forEach((passage, index) => {
    const { sentAtMs, bytes, isLost } = passage.packet;
    for (; head < index && (passages[head] as Passage).leftAtMs <= sentAtMs; head++) {
      const { packet } = passages[head] as Passage;
      if (!packet.isLost) backlogBytes -= packet.bytes;
    }
    passage.behindMs = Math.max(lastLeftAtMs - sentAtMs, 0);
    passage.backlogBytes = backlogBytes;
    lastLeftAtMs = passage.leftAtMs = Math.max(passage.leftAtMs, lastLeftAtMs);
    if (!isLost) backlogBytes += bytes;
  });
}

/**
 * A full queue drops packets when it is longest, and a radio at any time. The longest is judged in each few seconds
 * apart, by the wait as well as by the call's own bytes, since a queue's size may change and rivals may share it.
 */
function findOverflows(log: CallLog, passages: readonly Passage[]): void {
  const groups = new Steps(log, OVERFLOW_STEP_MS).group(passages, ({ packet }) => packet.sentAtMs);
  const counts = groups.map((group) => {
    const mostBytes = maxOf(group, ({ backlogBytes }) => backlogBytes);
    const mostMs = maxOf(group, ({ behindMs }) => behindMs);
    const full = group.filter(
      ({ backlogBytes, behindMs }) =>
        behindMs >= LEAST_FULL_MS && (backlogBytes >= FULL_SHARE * mostBytes || behindMs >= FULL_SHARE * mostMs),
    );
    const lostWhenFull = full.filter(isLost);
    return {
      lostWhenFull,
      full: full.length,
      others: group.length - full.length,
      othersLost: group.filter(isLost).length - lostWhenFull.length,
    };
  });
  counts.forEach(({ lostWhenFull }, index) => {
    const near = counts.slice(Math.max(0, index - NEAR_STEPS), index + NEAR_STEPS + 1);
    const lossRate = sumOf(near, (own) => own.lostWhenFull.length) / sumOf(near, ({ full }) => full);
    const otherLossRate =
      sumOf(near, ({ othersLost }) => othersLost) /
      Math.max(
        sumOf(near, ({ others }) => others),
        1,
      );
    if (lossRate > OVERFLOW_ODDS * otherLossRate) for (const passage of lostWhenFull) passage.isOverflow = true;
  });
}

function limitBytesOf(passages: readonly Passage[], mostBacklogBytes: number): number | undefined {
  const backlogs = passages.flatMap(({ isOverflow, backlogBytes }) =>
    isOverflow && backlogBytes >= FULL_SHARE * mostBacklogBytes ? backlogBytes : [],
  );
  return backlogs.length > 0 ? median(backlogs) : undefined;
}

/** Undefined if the log has no packet that is known to have arrived. */
export function bottleneckOf(log: CallLog): Bottleneck | undefined {
  const base = baseDelayOf(log);
  if (!base) return undefined;
  const passages = passagesOf(log, base);
  findBacklogs(passages);
  findOverflows(log, passages);
  const headWaitsMs = passages.filter(({ packet, behindMs }) => !packet.isLost && behindMs === 0).map(waitMsOf);
  const jitterMs = Math.min(percentile(headWaitsMs, 0.9) - percentile(headWaitsMs, 0.1), MAX_JITTER_MS);
  const mostBacklogBytes = maxOf(passages, ({ backlogBytes }) => backlogBytes);
  return { base, passages, jitterMs, mostBacklogBytes, limitBytes: limitBytesOf(passages, mostBacklogBytes) };
}
