// The path as one first-in, first-out queue and a fixed delay. Times are by the sender's clock, as if the queue were
// at the sender: a packet enters it when it is sent, and leaves it one base delay before it arrives.
import type { CallLog, LoggedPacket } from '../read/call-log.js';
import { maxOf, percentile } from '../statistics.js';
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
const LEAST_OVERFLOWS = 2;
/** Longer waits at the head of the queue are stalls of the link. */
const MAX_JITTER_MS = 30;

export const waitMsOf = ({ packet, leftAtMs }: Passage): number => leftAtMs - packet.sentAtMs;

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

/** Marks the losses that a full queue explains, and returns its size. */
function findOverflows(passages: readonly Passage[], mostBacklogBytes: number): number | undefined {
  const isFull = ({ backlogBytes }: Passage): boolean => backlogBytes >= FULL_SHARE * mostBacklogBytes;
  const lost = passages.filter(({ packet }) => packet.isLost);
  const overflows = lost.filter(isFull);
  const fullCount = passages.filter(isFull).length;
  const otherLossRate = (lost.length - overflows.length) / (passages.length - fullCount);
  if (overflows.length < LEAST_OVERFLOWS || !(overflows.length / fullCount > OVERFLOW_ODDS * otherLossRate)) {
    return undefined;
  }
  for (const passage of overflows) passage.isOverflow = true;
  return percentile(
    overflows.map(({ backlogBytes }) => backlogBytes),
    0.5,
  );
}

/** Undefined if the log has no packet that is known to have arrived. */
export function bottleneckOf(log: CallLog): Bottleneck | undefined {
  const base = baseDelayOf(log);
  if (!base) return undefined;
  const passages = passagesOf(log, base);
  findBacklogs(passages);
  const headWaitsMs = passages.filter(({ packet, behindMs }) => !packet.isLost && behindMs === 0).map(waitMsOf);
  const jitterMs = Math.min(percentile(headWaitsMs, 0.9) - percentile(headWaitsMs, 0.1), MAX_JITTER_MS);
  const mostBacklogBytes = maxOf(passages, ({ backlogBytes }) => backlogBytes);
  return { base, passages, jitterMs, mostBacklogBytes, limitBytes: findOverflows(passages, mostBacklogBytes) };
}
