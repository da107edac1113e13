import { mean } from '@paceline/core';
import { EVENT, MEDIA_EVENT } from '../format.js';
import { type Bottleneck, waitMsOf } from '../link/bottleneck.js';
import { capacityOf, servicesOf } from '../link/capacity.js';
import { type CallLog, figureOf, isNumber, type LoggedEvent, type Period } from '../read/call-log.js';
import { bitrateOf, maxOf, percentile, type Steps, shareOf, sumOf } from '../statistics.js';
import { stallsOf } from './stalls.js';

/** Half a second of a call. A figure that the log does not show then is NaN. */
export interface Moment extends Period {
  /** Payload: what the session asked for, what the encoders were told, and what the application gave it. */
  readonly targetBitrate: number;
  readonly encoderBitrate: number;
  readonly sourceBitrate: number;
  /** On the wire. */
  readonly sentBitrate: number;
  readonly deliveredBitrate: number;
  readonly receivedBitrate: number;
  readonly capacityBitrate: number;
  readonly rttMs: number;
  /** The 90th percentile of the packets' delay on the way out, beyond that of an empty path. */
  readonly queueDelayMs: number;
  /** The 90th percentile of the time from queueing a message to the news of its delivery. */
  readonly messageDelayMs: number;
  /** Shares of the packets sent, and of the messages queued. */
  readonly lossRate: number;
  readonly failedMessageRate: number;
  /** Shares of the time: the picture here was frozen, a message was overdue, this end's thread was held up. */
  readonly frozenShare: number;
  readonly stalledShare: number;
  readonly busyShare: number;
  /** The transport refused datagrams, or said that QUIC's window held them. */
  readonly quicLimitedShare: number;
  readonly largestMessageBytes: number;
  readonly keyFrames: number;
  /** Sent and received. */
  readonly keyFrameRequests: number;
}

const bytesOf = ({ bytes }: { readonly bytes: number }): number => bytes;

/** Events that are written when something ends, with its duration. */
const periodsOf = (log: CallLog, name: string): Period[] =>
  figureOf(log, name, 'duration').map(([toMs, durationMs]) => ({ fromMs: toMs - durationMs, toMs }));

/** What the encoders of all channels were told, in each step in which they sent a frame. */
function encoderBitrates(groups: readonly (readonly LoggedEvent[])[]): number[] {
  const told = new Map<unknown, number>();
  return groups.map((events) => {
    const active = new Set<unknown>();
    for (const { name, data } of events) {
      if (name === MEDIA_EVENT.encoderConfigured && isNumber(data.bitrate)) told.set(data.channel, data.bitrate);
      if (name === MEDIA_EVENT.frameSent) active.add(data.channel);
    }
    return sumOf([...active], (channel) => told.get(channel) ?? 0) || NaN;
  });
}

export function timelineOf(log: CallLog, steps: Steps, bottleneck: Bottleneck | undefined): Moment[] {
  const passages = bottleneck?.passages ?? [];
  const arrived = passages.filter(({ packet }) => !packet.isLost);
  const capacity = bottleneck && capacityOf(bottleneck, servicesOf(passages), steps);
  const sent = steps.group(log.sent, ({ sentAtMs }) => sentAtMs);
  const waiting = steps.group(arrived, ({ packet }) => packet.sentAtMs);
  const delivered = steps.group(arrived, ({ leftAtMs }) => leftAtMs);
  const received = steps.group(log.received, ({ atMs }) => atMs);
  const queued = steps.group(log.messages, ({ queuedAtMs }) => queuedAtMs);
  const events = steps.group(log.events, ({ atMs }) => atMs);
  const encoder = encoderBitrates(events);
  const frozen = steps.cover(periodsOf(log, MEDIA_EVENT.freeze));
  const showsVideo = log.events.some(({ name }) => name === MEDIA_EVENT.frameShown);
  const stalled = steps.cover(stallsOf(log));
  const late = steps.cover(periodsOf(log, EVENT.timerLate));
  const blocked = steps.cover(periodsOf(log, EVENT.transportBlocked));
  return events.map((own, index): Moment => {
    const rate = (bytes: number): number => bitrateOf(bytes, steps.stepMs);
    const named = (name: string): LoggedEvent[] => own.filter((event) => event.name === name);
    const average = (name: string, key: string): number =>
      mean(
        named(name)
          .map(({ data }) => data[key])
          .filter(isNumber),
      );
    const messages = (queued[index] ?? []).filter(({ fate }) => fate !== 'closed');
    const agesMs = messages.flatMap(({ fate, queuedAtMs, settledAtMs }) =>
      fate === 'delivered' ? settledAtMs - queuedAtMs : [],
    );
    const windowLimitedShare = shareOf(named(EVENT.state), ({ data }) => data.quic_window_limited === true) || 0;
    return {
      fromMs: steps.startOf(index),
      toMs: steps.startOf(index + 1),
      targetBitrate: average(EVENT.state, 'target_bitrate'),
      encoderBitrate: encoder[index] as number,
      sourceBitrate: rate(sumOf(queued[index] ?? [], bytesOf)),
      sentBitrate: rate(sumOf(sent[index] ?? [], bytesOf)),
      deliveredBitrate: rate(sumOf(delivered[index] ?? [], ({ packet }) => packet.bytes)),
      receivedBitrate: rate(sumOf(received[index] ?? [], bytesOf)),
      capacityBitrate: capacity?.[index]?.isShown ? capacity[index].bitrate : NaN,
      rttMs: average(EVENT.metrics, 'latest_rtt'),
      queueDelayMs: percentile((waiting[index] ?? []).map(waitMsOf), 0.9),
      messageDelayMs: percentile(agesMs, 0.9),
      lossRate: shareOf(sent[index] ?? [], ({ isLost }) => isLost),
      failedMessageRate: shareOf(messages, ({ fate }) => fate !== 'delivered'),
      frozenShare: showsVideo ? (frozen[index] as number) : NaN,
      stalledShare: stalled[index] as number,
      busyShare: late[index] as number,
      quicLimitedShare: Math.max(windowLimitedShare, blocked[index] as number),
      largestMessageBytes: Math.max(0, maxOf(messages, bytesOf)),
      keyFrames: named(MEDIA_EVENT.frameSent).filter(({ data }) => data.key === true).length,
      keyFrameRequests: named(MEDIA_EVENT.requestSent).length + named(MEDIA_EVENT.requestReceived).length,
    };
  });
}
