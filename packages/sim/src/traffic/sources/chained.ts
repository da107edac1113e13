import type { Channel, SendOptions } from '@paceline/core';
import type { FrameMeter } from '../../figures/frames.js';
import type { VideoProbe } from '../../figures/video.js';
import type { CallSpec, LayersSpec, ScreenSpec } from '../../input/source-spec.js';
import { toMs } from '../../input/units.js';
import { Camera, FrameBytes, headerOf } from './camera.js';
import type { Content } from './content.js';
import { frameIntervalMs } from './encoder.js';
import { type ChainedFrame, ChainReceiver, ChainSender } from './reference-chain.js';
import type { Source, SourceContext } from './source.js';

/** The capture time, the frame's number, and whether it is a key frame. */
const HEADER_BYTES = 13;
/** As in the video sender: a frame has its sending time on top of its age limit, and a key frame four times that. */
const KEY_FRAME_SENDING_TIMES = 4;
const MAX_EXTRA_AGE_MS = 2000;

interface ReceivedFrame extends ChainedFrame {
  readonly capturedAtMs: number;
  readonly bytes: number;
}

/** Video as a codec makes it. A frame counts as delivered once it and all that it depends on have arrived whole. */
export class ChainedSource implements Source {
  readonly #content: Content;
  readonly #context: SourceContext;
  readonly #meter: FrameMeter;
  readonly #probe: VideoProbe;
  readonly #camera: Camera;
  readonly #deadlineMs: number;
  /** Undefined if frames never expire. */
  readonly #maxAgeMs: number | undefined;
  readonly #frames = new FrameBytes();
  readonly #sender = new ChainSender();
  readonly #receiver = new ChainReceiver<ReceivedFrame>();
  #channel: Channel | undefined;
  #nextNumber = 0;

  constructor(spec: CallSpec | LayersSpec | ScreenSpec, content: Content, context: SourceContext) {
    const { deadline = spec.type === 'screen' ? '2s' : '400ms', maxAge = deadline } = spec;
    this.#content = content;
    this.#context = context;
    this.#meter = context.frames('video');
    this.#probe = context.probeVideo(frameIntervalMs(spec));
    this.#deadlineMs = toMs(deadline);
    this.#maxAgeMs = spec.expire === false ? undefined : toMs(maxAge);
    this.#camera = new Camera(spec, context.flow.clock, {
      nextIntervalMs: (): number => content.nextIntervalMs(),
      onTick: (nowMs: number, demandBitrate: number, intervalMs: number): void => {
        if (demandBitrate === 0) this.#probe.screen.onPaused(intervalMs);
        else this.#capture(nowMs, demandBitrate);
      },
    });
  }

  start(channel: Channel): void {
    this.#channel = channel;
    this.#camera.start();
  }

  stop(): void {
    this.#channel = undefined;
    this.#camera.stop();
  }

  onMessage(data: Uint8Array): void {
    const header = headerOf(data);
    const nowMs = this.#context.flow.clock.now();
    const decodable = this.#receiver.add({
      capturedAtMs: header.getFloat64(0),
      number: header.getUint32(8),
      isKey: header.getUint8(12) === 1,
      bytes: data.length,
    });
    for (const { capturedAtMs, bytes } of decodable) {
      this.#meter.onArrived(capturedAtMs, this.#deadlineMs, nowMs - capturedAtMs, bytes);
      this.#probe.screen.onShown(capturedAtMs, nowMs);
    }
  }

  #capture(nowMs: number, demandBitrate: number): void {
    this.#meter.onCaptured(nowMs, this.#deadlineMs);
    this.#probe.screen.onCaptured(nowMs);
    this.#context.host.run(() => this.#channel && this.#send(this.#channel, nowMs, demandBitrate));
  }

  #send(channel: Channel, capturedAtMs: number, demandBitrate: number): void {
    const nowMs = this.#context.host.clock.now();
    const encoded = this.#content.encode(channel, nowMs, demandBitrate, this.#sender.needsKeyFrame(nowMs));
    if (!encoded) {
      this.#probe.onSkipped(capturedAtMs);
      return;
    }
    const { bitrate, bytes, isKey } = encoded;
    this.#probe.onEncoded(capturedAtMs, bitrate, isKey);
    const frame = this.#frames.take(bytes, HEADER_BYTES);
    const header = headerOf(frame);
    header.setFloat64(0, capturedAtMs);
    header.setUint32(8, this.#nextNumber++);
    header.setUint8(12, isKey ? 1 : 0);
    this.#sender.onSent(channel.send(frame, this.#optionsFor(frame.length, isKey, channel)), isKey, nowMs);
  }

  #optionsFor(bytes: number, isKey: boolean, { targetBitrate }: Channel): SendOptions {
    if (this.#maxAgeMs === undefined) return {};
    const sendingMs = (8000 * bytes) / Math.max(targetBitrate, 1);
    return { maxAgeMs: this.#maxAgeMs + Math.min((isKey ? KEY_FRAME_SENDING_TIMES : 1) * sendingMs, MAX_EXTRA_AGE_MS) };
  }
}
