import { type Channel, note, type Session } from '@paceline/core';
import { frameMaxAgeMs, KeyFrames } from '@paceline/media/shared';
import type { FrameMeter } from '../../figures/frames.js';
import type { VideoProbe } from '../../figures/video.js';
import type { CallSpec, LayersSpec, ScreenSpec } from '../../input/source-spec.js';
import { toMs } from '../../input/units.js';
import { Camera, FrameBytes, headerOf } from './camera.js';
import type { Content } from './content.js';
import { frameIntervalMs } from './encoder.js';
import { type ChainedFrame, ChainReceiver } from './reference-chain.js';
import type { Source, SourceContext } from './source.js';

/** The capture time, the frame's number, and whether it is a key frame. */
const HEADER_BYTES = 13;
/** The video sender's default. */
const MIN_KEY_FRAME_INTERVAL_MS = 500;

interface Outlet {
  readonly channel: Channel;
  readonly session: Session;
}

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
  readonly #expires: boolean;
  readonly #maxAgeMs: number | undefined;
  readonly #frames = new FrameBytes();
  readonly #keyFrames = new KeyFrames(MIN_KEY_FRAME_INTERVAL_MS);
  readonly #receiver = new ChainReceiver<ReceivedFrame>();
  /** Defined while it runs. */
  #outlet: Outlet | undefined;
  #nextNumber = 0;

  constructor(spec: CallSpec | LayersSpec | ScreenSpec, content: Content, context: SourceContext) {
    const { deadline = spec.type === 'screen' ? '2s' : '400ms', maxAge } = spec;
    this.#content = content;
    this.#context = context;
    this.#meter = context.frames('video');
    this.#probe = context.probeVideo(frameIntervalMs(spec));
    this.#deadlineMs = toMs(deadline);
    this.#expires = spec.expire !== false;
    this.#maxAgeMs = maxAge === undefined ? undefined : toMs(maxAge);
    this.#camera = new Camera(spec, context.flow.clock, {
      nextIntervalMs: (): number => content.nextIntervalMs(),
      onTick: (nowMs: number, demandBitrate: number, intervalMs: number): void => {
        if (demandBitrate === 0) this.#probe.screen.onPaused(intervalMs);
        else this.#capture(nowMs, demandBitrate);
      },
    });
  }

  start(channel: Channel, session: Session): void {
    this.#outlet = { channel, session };
    this.#camera.start();
  }

  stop(): void {
    this.#outlet = undefined;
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
    this.#context.host.run(() => this.#outlet && this.#send(this.#outlet, nowMs, demandBitrate));
  }

  #send({ channel, session }: Outlet, capturedAtMs: number, demandBitrate: number): void {
    const nowMs = this.#context.host.clock.now();
    const encoded = this.#content.encode(channel, nowMs, demandBitrate, this.#keyFrames);
    if (!encoded) {
      this.#probe.onSkipped(capturedAtMs);
      note(session, 'frame_skipped', { channel: channel.id });
      return;
    }
    const { bitrate, bytes, isKey } = encoded;
    if (bitrate !== this.#probe.bitrate) note(session, 'encoder_configured', { channel: channel.id, bitrate });
    this.#probe.onEncoded(capturedAtMs, bitrate, isKey);
    const frame = this.#frames.take(bytes, HEADER_BYTES);
    const number = this.#nextNumber++;
    const header = headerOf(frame);
    header.setFloat64(0, capturedAtMs);
    header.setUint32(8, number);
    header.setUint8(12, isKey ? 1 : 0);
    const maxAgeMs = frameMaxAgeMs(isKey ? 'key' : 'base', frame.length, channel.targetBitrate, this.#maxAgeMs);
    const message = channel.send(frame, this.#expires ? { maxAgeMs } : {});
    note(session, 'frame_sent', { channel: channel.id, bytes: frame.length, key: isKey });
    if (isKey) this.#keyFrames.onKeyFrameSent(number, message);
    else this.#keyFrames.onBaseFrameSent(number, message);
  }
}
