import type { Channel } from '@paceline/core';
import { createEncoderPolicy, type EncoderPolicy, type Rung } from '@paceline/media';
import { type KeyFrames, LADDER } from '@paceline/media/shared';
import type { CallSpec, LayersSpec, ScreenSpec } from '../../input/source-spec.js';
import { toBitrate, toBytes, toMs } from '../../input/units.js';
import { Schedule } from '../../time/schedule.js';
import { VideoEncoder } from './encoder.js';
import type { SourceContext } from './source.js';

export interface EncodedFrame {
  /** What the encoder was told. */
  readonly bitrate: number;
  readonly bytes: number;
  readonly isKey: boolean;
}

/** What a chained source shows, and how it chooses its rate. */
export interface Content {
  /** Undefined skips the frame. `nowMs` is by the host's clock. */
  encode(channel: Channel, nowMs: number, demandBitrate: number, keyFrames: KeyFrames): EncodedFrame | undefined;
  nextIntervalMs(): number;
}

/** A frame that says that nothing has changed. */
const STILL_FRAME_BYTES = 120;

const policyFor = (ladder: readonly string[]): EncoderPolicy =>
  createEncoderPolicy({ ladder: ladder.map((bitrate) => ({ minBitrate: toBitrate(bitrate) })) });

const encoderFor = (spec: CallSpec | LayersSpec | ScreenSpec, { flow, index }: SourceContext): VideoEncoder =>
  new VideoEncoder({ intervalNoise: 0, ...spec }, flow.random(`video ${index}`));

/** A camera, through the encoder policy. A new rung is a new size of picture, and so takes a key frame. */
export function createCall(spec: CallSpec, context: SourceContext): Content {
  const policy = spec.ladder ? policyFor(spec.ladder) : createEncoderPolicy({ ladder: LADDER });
  const encoder = encoderFor(spec, context);
  let rung: Rung | undefined;
  return {
    encode(channel: Channel, nowMs: number, demandBitrate: number, keyFrames: KeyFrames): EncodedFrame | undefined {
      const settings = policy.onCapture(channel, nowMs);
      if (!settings) return undefined;
      const { bitrate } = settings;
      const isFreshStart = settings.rung !== rung || (settings.changed && spec.keyFrameOnChange === true);
      if (isFreshStart) encoder.restart();
      if (keyFrames.order(nowMs, isFreshStart)) encoder.orderKeyFrame();
      rung = settings.rung;
      const bytes = (spec.overshoot ?? 1) * encoder.encode(nowMs, bitrate, demandBitrate);
      policy.onEncoded(bytes);
      return { bitrate, bytes, isKey: encoder.wasKeyFrame };
    },
    nextIntervalMs: (): number => encoder.nextIntervalMs(),
  };
}

/** Forwards one of several encodings that are made already. A switch begins with a key frame. */
export function createLayers(spec: LayersSpec, context: SourceContext): Content {
  const bitrates = spec.bitrates.map(toBitrate);
  const policy = spec.policy ? policyFor(spec.bitrates) : undefined;
  const encoder = encoderFor(spec, context);
  let forwardedBitrate: number | undefined;
  return {
    encode(channel: Channel, nowMs: number, demandBitrate: number, keyFrames: KeyFrames): EncodedFrame | undefined {
      const bitrate = policy
        ? policy.onCapture(channel, nowMs)?.rung.minBitrate
        : (bitrates.findLast((layer) => layer <= channel.targetBitrate) ?? bitrates[0]);
      if (bitrate === undefined) return undefined;
      const isSwitch = bitrate !== forwardedBitrate;
      if (isSwitch) encoder.restart();
      if (keyFrames.order(nowMs, isSwitch)) encoder.orderKeyFrame();
      forwardedBitrate = bitrate;
      return { bitrate, bytes: encoder.encode(nowMs, bitrate, demandBitrate), isKey: encoder.wasKeyFrame };
    },
    nextIntervalMs: (): number => encoder.nextIntervalMs(),
  };
}

/** A shared screen, through the encoder policy: nearly nothing, and now and then a slide, which is a key frame. */
export function createScreen(spec: ScreenSpec, context: SourceContext): Content {
  const policy = createEncoderPolicy();
  const encoder = encoderFor(spec, context);
  const slideBytes = toBytes(spec.slideSize ?? '150kB');
  const slideIntervalMs = toMs(spec.slideInterval ?? '10s');
  let slideDueAtMs = -Infinity;
  let isMoving = false;
  new Schedule(context.flow.clock).periods(spec.motion ?? [], (isActive) => {
    isMoving = isActive;
  });
  return {
    encode(channel: Channel, nowMs: number, demandBitrate: number, keyFrames: KeyFrames): EncodedFrame | undefined {
      const bitrate = policy.onCapture(channel, nowMs)?.bitrate;
      if (bitrate === undefined) return undefined;
      const isNewSlide = nowMs >= slideDueAtMs;
      if (isNewSlide) slideDueAtMs = nowMs + slideIntervalMs;
      const needsKeyFrame = keyFrames.order(nowMs, isNewSlide && !isMoving);
      if (needsKeyFrame && isMoving) encoder.orderKeyFrame();
      const movingBytes = encoder.encode(nowMs, bitrate, demandBitrate);
      const isKey = isMoving ? encoder.wasKeyFrame : needsKeyFrame;
      const stillBytes = isKey ? slideBytes : STILL_FRAME_BYTES;
      const bytes = isMoving ? movingBytes : stillBytes;
      policy.onEncoded(bytes);
      return { bitrate, bytes, isKey };
    },
    nextIntervalMs: (): number => encoder.nextIntervalMs(),
  };
}
