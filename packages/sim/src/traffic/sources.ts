import {
  type Channel,
  type ChannelOptions,
  clamp,
  MAX_MESSAGE_BYTES,
  type SendOptions,
  type Session,
} from '@paceline/core';
import type { FrameMeter } from '../figures/frames.js';
import type { SourceObject } from '../input/flow-schema.js';
import { toBitrate, toBytes, toMs } from '../input/units.js';
import { Schedule } from '../time/schedule.js';
import {
  type AudioSpec,
  audioBitrate,
  createAudioEncoder,
  type Encoder,
  VideoEncoder,
  type VideoSpec,
} from './encoder.js';
import type { Flow } from './flow.js';

/** An application at both ends of one channel. */
export interface Source {
  start(channel: Channel, session: Session): void;
  stop?(): void;
  onMessage?(data: Uint8Array): void;
}

export interface SourceContext {
  readonly flow: Flow;
  /** Its place in the flow's list of sources. */
  readonly index: number;
  frames(type: 'audio' | 'video'): FrameMeter;
  onTransferred(): void;
}

/** Sends full packets for as long as the session takes them, up to `totalBytes`. */
function createBulkSource(totalBytes: number, onTransferred: () => void): Source {
  let unsentBytes = totalBytes;
  let awaitedBytes = totalBytes;
  let message = new Uint8Array(0);
  return {
    start(channel: Channel, session: Session): void {
      const sendNext = (): void => {
        const bytes = Math.min(unsentBytes, session.maxUnfragmentedBytes);
        if (bytes === 0 || session.closed) return;
        if (message.length !== bytes) message = new Uint8Array(bytes);
        unsentBytes -= bytes;
        channel.send(message);
      };
      channel.on('drain', sendNext);
      sendNext();
    },
    onMessage(data: Uint8Array): void {
      awaitedBytes -= data.length;
      if (awaitedBytes === 0) onTransferred();
    },
  };
}

/** A frame begins with its capture time, so nothing need be remembered of it. */
const STAMP_BYTES = 8;

function createFrameSource(spec: AudioSpec | VideoSpec, encoder: Encoder, { flow, frames }: SourceContext): Source {
  const { clock } = flow;
  const meter = frames(spec.type);
  const deadlineMs = toMs(spec.deadline ?? '200ms');
  const options: SendOptions = spec.expire === false ? {} : { maxAgeMs: deadlineMs };
  const schedule = new Schedule(clock);
  let demandBitrate = Infinity;
  schedule.steps(
    typeof spec.demand === 'string' ? [{ at: '0s', bitrate: spec.demand }] : (spec.demand ?? []),
    (step) => {
      demandBitrate = toBitrate(step.bitrate);
    },
  );
  let buffer = new Uint8Array(0);
  let channel: Channel;
  const camera = clock.createAlarm(() => {
    const nowMs = clock.now();
    camera.set(nowMs + encoder.nextIntervalMs());
    const encodedBytes = encoder.encode(nowMs, channel.targetBitrate, demandBitrate);
    if (encodedBytes === 0) return;
    const bytes = clamp(Math.round(encodedBytes), STAMP_BYTES, MAX_MESSAGE_BYTES);
    if (buffer.length < bytes) buffer = new Uint8Array(2 * bytes);
    new DataView(buffer.buffer).setFloat64(0, nowMs);
    meter.onCaptured(nowMs, deadlineMs);
    channel.send(buffer.subarray(0, bytes), options);
  });
  return {
    start(opened: Channel): void {
      channel = opened;
      camera.set(clock.now());
    },
    stop: (): void => camera.set(Infinity),
    onMessage(data: Uint8Array): void {
      const capturedAtMs = new DataView(data.buffer, data.byteOffset).getFloat64(0);
      meter.onArrived(capturedAtMs, deadlineMs, clock.now() - capturedAtMs, data.length);
    },
  };
}

export function createSource(spec: SourceObject, context: SourceContext): Source {
  switch (spec.type) {
    case 'greedy':
      return createBulkSource(Infinity, context.onTransferred);
    case 'transfer':
      return createBulkSource(Math.ceil(toBytes(spec.size)), context.onTransferred);
    case 'audio':
      return createFrameSource(spec, createAudioEncoder(spec), context);
    case 'video':
      return createFrameSource(spec, new VideoEncoder(spec, context.flow.random(`video ${context.index}`)), context);
  }
}

/** How a source shares its session with others: audio first and at its own rate, bulk data last. */
export function channelOptions(spec: SourceObject): ChannelOptions {
  if (spec.type === 'audio') return { priority: 2, minBitrate: audioBitrate(spec), maxBitrate: audioBitrate(spec) };
  if (spec.type !== 'video') return {};
  // What a video can never use is left to the others.
  const maxBitrate = (typeof spec.demand === 'string' && toBitrate(spec.demand)) || undefined;
  return { priority: 1, weight: spec.weight, maxBitrate };
}
