import type { Channel, SendOptions } from '@paceline/core';
import type { AudioSpec, VideoSpec } from '../../input/source-spec.js';
import { toBitrate, toMs } from '../../input/units.js';
import { Camera, FrameBytes, headerOf } from './camera.js';
import { type Encoder, frameIntervalMs } from './encoder.js';
import type { Source, SourceContext } from './source.js';

/** A frame begins with its capture time, so nothing need be remembered of it. */
const STAMP_BYTES = 8;

/** Audio, or ideal video: it is encoded at the channel's target, and no frame depends on another. */
export function createIndependentSource(spec: AudioSpec | VideoSpec, encoder: Encoder, context: SourceContext): Source {
  const { clock } = context.flow;
  const meter = context.frames(spec.type);
  const probe = spec.type === 'video' ? context.probeVideo(frameIntervalMs(spec)) : undefined;
  const fixedBitrate = spec.bitrate === undefined ? undefined : toBitrate(spec.bitrate);
  const deadlineMs = toMs(spec.deadline ?? '200ms');
  const options: SendOptions = spec.expire === false ? {} : { maxAgeMs: deadlineMs };
  const frames = new FrameBytes();
  let channel: Channel | undefined;

  function send(capturedAtMs: number, demandBitrate: number): void {
    if (!channel) return;
    const bitrate = fixedBitrate ?? channel.targetBitrate;
    // The encoder follows the target through a pause as well.
    const bytes = encoder.encode(clock.now(), bitrate, demandBitrate);
    if (bytes === 0) return;
    probe?.onEncoded(capturedAtMs, bitrate, encoder.wasKeyFrame);
    const frame = frames.take(bytes, STAMP_BYTES);
    headerOf(frame).setFloat64(0, capturedAtMs);
    channel.send(frame, options);
  }

  const camera = new Camera(spec, clock, {
    nextIntervalMs: (): number => encoder.nextIntervalMs(),
    onTick(nowMs: number, demandBitrate: number, intervalMs: number): void {
      if (demandBitrate === 0) probe?.screen.onPaused(intervalMs);
      else {
        meter.onCaptured(nowMs, deadlineMs);
        probe?.screen.onCaptured(nowMs);
      }
      context.host.run(() => send(nowMs, demandBitrate));
    },
  });
  return {
    start(opened: Channel): void {
      channel = opened;
      camera.start();
    },
    stop(): void {
      channel = undefined;
      camera.stop();
    },
    onMessage(data: Uint8Array): void {
      const capturedAtMs = headerOf(data).getFloat64(0);
      meter.onArrived(capturedAtMs, deadlineMs, clock.now() - capturedAtMs, data.length);
      probe?.screen.onShown(capturedAtMs, clock.now());
    },
  };
}
