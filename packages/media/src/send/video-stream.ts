import type { SendOptions, SentMessage } from '@paceline/core';
import { explain } from '../endpoint.js';
import { EncoderPolicy, type EncoderSettings } from '../policy/encoder-policy.js';
import { type KeyFrameRequest, writeMessage } from '../wire/message.js';
import { frameMaxAgeMs } from './frame-age.js';
import { type ChunkMetadata, Framer } from './framer.js';
import { KeyFrames } from './key-frames.js';
import type { Resolution, SenderSettings } from './options.js';
import { shapeOf } from './shape.js';

/** Counts are since the sender was made. */
export interface VideoSenderStats {
  framesSent: number;
  keyFramesSent: number;
  /** Not encoded, because the send queue or the encoder was backed up. */
  framesSkipped: number;
  /** Of the encoder's output. */
  bytesSent: number;
  keyFrameRequests: number;
  /** What the encoder was last told. 0 before the first frame. */
  bitrate: number;
  framerate: number;
  width: number;
  height: number;
  /** By how much the encoder exceeds what it is told. */
  overshoot: number;
}

/** What a stream needs of the way to its receiver. A `Channel` fits. */
export interface StreamLink {
  readonly targetBitrate: number;
  readonly queuedBytes: number;
  desiredBitrate?: number | undefined;
  send(data: Uint8Array, options: SendOptions): SentMessage;
}

/** More frames than this inside the encoder are only delay. */
const MAX_ENCODING_FRAMES = 2;
const RESTART_AFTER_MS = 1000;

/** One encoding of a source: its policy, its encoder and its key frames. */
export class VideoStream {
  readonly #settings: SenderSettings;
  readonly #link: StreamLink;
  readonly #onFatal: () => void;
  readonly #policy: EncoderPolicy<Resolution>;
  readonly #keyFrames: KeyFrames;
  readonly #framer: Framer = new Framer();
  readonly #counts = { framesSent: 0, keyFramesSent: 0, framesSkipped: 0, bytesSent: 0, keyFrameRequests: 0 };
  #told = { bitrate: 0, framerate: 0, width: 0, height: 0 };
  #shapeId = '';
  #encoder: VideoEncoder | undefined;
  #failedAtMs: number = -Infinity;

  /** `onFatal` is called when nothing can be encoded, now or later. */
  constructor(settings: SenderSettings, link: StreamLink, onFatal: () => void) {
    this.#settings = settings;
    this.#link = link;
    this.#onFatal = onFatal;
    this.#policy = new EncoderPolicy(settings.policy);
    this.#keyFrames = new KeyFrames(settings.minKeyFrameIntervalMs);
  }

  get streamId(): number {
    return this.#framer.streamId;
  }

  send(frame: VideoFrame): boolean {
    const nowMs = this.#settings.clock.now();
    const isBusy = (this.#encoder?.encodeQueueSize ?? 0) >= MAX_ENCODING_FRAMES;
    const isReady = !isBusy && nowMs - this.#failedAtMs >= RESTART_AFTER_MS;
    const settings = isReady && this.#policy.onCapture(this.#link, nowMs);
    if (!settings) {
      this.#counts.framesSkipped++;
      return false;
    }
    try {
      this.#encode(frame, settings, nowMs);
      return true;
    } catch (cause) {
      this.#onFailure(cause);
      return false;
    }
  }

  requestKeyFrame(): void {
    this.#keyFrames.want();
  }

  stats(): VideoSenderStats {
    return { ...this.#counts, ...this.#told, overshoot: this.#policy.overshoot };
  }

  onRequest(request: KeyFrameRequest): void {
    this.#counts.keyFrameRequests++;
    this.#keyFrames.onRequest(request.number);
  }

  close(): void {
    this.#dropEncoder();
  }

  #encode(frame: VideoFrame, { bitrate, framerate, rung, changed }: EncoderSettings<Resolution>, nowMs: number): void {
    const { width, height, id } = shapeOf(frame, rung.height);
    // VP9 and AV1 can change size without a key frame, but not every decoder can follow.
    const isFreshStart = !this.#encoder || id !== this.#shapeId;
    this.#shapeId = id;
    this.#encoder ??= new VideoEncoder({
      output: (chunk: EncodedVideoChunk, metadata?: ChunkMetadata): void => this.#onChunk(chunk, metadata),
      error: (cause: DOMException): void => this.#onFailure(cause),
    });
    if (changed || isFreshStart) {
      this.#told = { bitrate, framerate, width, height };
      this.#encoder.configure({ ...this.#settings.encoder, ...this.#told });
    }
    this.#encoder.encode(frame, { keyFrame: this.#keyFrames.order(nowMs, isFreshStart) });
  }

  #onChunk(chunk: EncodedVideoChunk, metadata: ChunkMetadata | undefined): void {
    const bytes = chunk.byteLength;
    this.#policy.onEncoded(bytes);
    try {
      const { frame, layer } = this.#framer.frame(chunk, metadata);
      const role = frame.type === 'key' ? 'key' : layer === 0 ? 'base' : 'upper';
      const maxAgeMs = frameMaxAgeMs(role, bytes, this.#link.targetBitrate, this.#settings.channel.maxAgeMs);
      const message = this.#link.send(writeMessage(frame), { maxAgeMs });
      this.#counts.framesSent++;
      this.#counts.bytesSent += bytes;
      if (frame.type === 'key') {
        this.#counts.keyFramesSent++;
        this.#keyFrames.onKeyFrameSent(frame.number, message);
      } else if (layer === 0) this.#keyFrames.onBaseFrameSent(message);
    } catch (cause) {
      this.#keyFrames.want();
      this.#settings.onError(explain('A video frame could not be sent', cause));
    }
  }

  /** A browser may take a codec away, and a new one then works. A configuration that it refuses never will. */
  #onFailure(cause: unknown): void {
    const { encoder, clock, onError } = this.#settings;
    this.#dropEncoder();
    this.#failedAtMs = clock.now();
    const { name } = Object(cause);
    if (name === 'NotSupportedError' || name === 'TypeError') this.#onFatal();
    onError(explain(`Cannot encode ${encoder.codec} at ${this.#told.width}x${this.#told.height}`, cause));
  }

  #dropEncoder(): void {
    if (this.#encoder?.state !== 'closed') this.#encoder?.close();
    this.#encoder = undefined;
  }
}
