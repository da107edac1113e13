import { type NoteData, note, type SendOptions, type SentMessage } from '@paceline/core';
import { explain } from '../endpoint.js';
import { EncoderPolicy, type EncoderSettings } from '../policy/encoder-policy.js';
import { type KeyFrameRequest, writeMessage } from '../wire/message.js';
import { Encoder, type EncoderListener, type Order } from './encoder.js';
import { Formats } from './formats.js';
import { frameMaxAgeMs } from './frame-age.js';
import { type ChunkMetadata, Framer } from './framer.js';
import { KeyFrames } from './key-frames.js';
import type { Resolution, SenderSettings } from './options.js';
import type { Shape } from './shape.js';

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
  /** The one that was asked for, or the one that the sender has chosen. */
  codec: string;
  /** The size that the sender keeps to because the encoder fell behind, if it did. */
  maxHeight: number | undefined;
  /** By how much the encoder exceeds what it is told. */
  overshoot: number;
}

/** What a stream needs of the way to its receiver. A `Channel` fits. */
export interface StreamLink {
  readonly targetBitrate: number;
  readonly queuedBytes: number;
  readonly overdueMs?: number;
  desiredBitrate?: number | undefined;
  /** A relay would thin the stream for some viewers. Temporal layers cost picture, so they are off otherwise. */
  readonly wantsLayers?: boolean;
  send(data: Uint8Array, options: SendOptions): SentMessage;
}

const RESTART_AFTER_MS = 1000;
/** libvpx counts in kbit/s, and fails if two temporal layers get the same figure. */
const MIN_ENCODER_BITRATE = 10_000;
/** Chromium spends 0.28 s of its rate on the first frame of a size. At this share, sending that makes no freeze. */
const RESIZE_RATE_SHARE = 0.4;

/** One encoding of a source: its policy, its encoder and its key frames. */
export class VideoStream {
  readonly #settings: SenderSettings;
  readonly #link: StreamLink;
  readonly #onFatal: () => void;
  readonly #policy: EncoderPolicy<Resolution>;
  readonly #keyFrames: KeyFrames;
  readonly #formats: Formats;
  readonly #framer: Framer = new Framer();
  readonly #counts = { framesSent: 0, keyFramesSent: 0, framesSkipped: 0, bytesSent: 0, keyFrameRequests: 0 };
  readonly #listener: EncoderListener = { onChunk: this.#onChunk.bind(this), onFailure: this.#onFailure.bind(this) };
  #areLayersRefused = false;
  #told = { bitrate: 0, framerate: 0, width: 0, height: 0 };
  #shape: Shape | undefined;
  #encoder: Encoder | undefined;
  /** Why the encoder last refused a size. */
  #refusal: unknown;
  #failedAtMs: number = -Infinity;

  /** `onFatal` is called when nothing can be encoded, now or later. */
  constructor(settings: SenderSettings, link: StreamLink, onFatal: () => void) {
    this.#settings = settings;
    this.#link = link;
    this.#onFatal = onFatal;
    this.#policy = new EncoderPolicy(settings.policy);
    this.#formats = new Formats(
      settings.codecs,
      settings.policy.ladder.map(({ height }) => height),
    );
    this.#keyFrames = new KeyFrames(settings.minKeyFrameIntervalMs);
  }

  get streamId(): number {
    return this.#framer.streamId;
  }

  send(frame: VideoFrame): boolean {
    const nowMs = this.#settings.clock.now();
    const isBusy = this.#encoder?.backlog.admits(nowMs) === false;
    const isReady = !isBusy && nowMs - this.#failedAtMs >= RESTART_AFTER_MS;
    const settings = isReady && this.#policy.onCapture(this.#link, nowMs, this.#link.overdueMs);
    if (!settings) {
      this.#counts.framesSkipped++;
      this.#note('frame_skipped', { busy: isBusy });
      return false;
    }
    const load = this.#encoder?.backlog.takeLoad(nowMs);
    if (load !== undefined && this.#shape) this.#formats.onLoad(load, this.#shape, nowMs);
    const shape = this.#formats.choose(frame, settings.rung.height);
    if (!shape) {
      this.#onFatal();
      this.#report(this.#refusal);
      return false;
    }
    try {
      this.#encode(frame, shape, settings, nowMs);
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
    const { codec, maxHeight } = this.#formats;
    return { ...this.#counts, ...this.#told, codec, maxHeight, overshoot: this.#policy.overshoot };
  }

  onRequest(request: KeyFrameRequest): void {
    this.#counts.keyFrameRequests++;
    this.#note('key_frame_request_received', {});
    const { session, clock } = this.#settings;
    this.#keyFrames.onRequest(request.number, clock.now() - (session.stats().minRttMs ?? 0));
  }

  close(): void {
    this.#dropEncoder();
  }

  #encode(frame: VideoFrame, shape: Shape, settings: EncoderSettings<Resolution>, nowMs: number): void {
    const { codec } = this.#formats;
    const addsLayers = this.#link.wantsLayers && !this.#areLayersRefused;
    const { scalabilityMode = addsLayers ? 'L1T3' : undefined } = this.#settings.encoder;
    if (this.#encoder?.codec !== codec || this.#encoder.scalabilityMode !== scalabilityMode) this.#dropEncoder();
    // VP9 and AV1 can change size without a key frame, but not every decoder can follow.
    const isFreshStart = !this.#encoder || shape.id !== this.#shape?.id;
    this.#shape = shape;
    const encoder = this.#encoder ?? new Encoder(codec, scalabilityMode, this.#settings.clock, this.#listener);
    this.#encoder = encoder;
    if (isFreshStart) encoder.backlog.forgetLoad();
    const share = isFreshStart && encoder.isChangeCostly === false ? RESIZE_RATE_SHARE : 1;
    const bitrate = Math.max(Math.round(share * settings.bitrate), MIN_ENCODER_BITRATE);
    if (isFreshStart || settings.changed || bitrate !== this.#told.bitrate || encoder.needsSettings) {
      this.#told = { bitrate, framerate: settings.framerate, width: shape.width, height: shape.height };
      this.#note('encoder_configured', this.#told);
      const config = { ...this.#settings.encoder, ...this.#told };
      if (isFreshStart) encoder.configure(config);
      else encoder.adjust(config);
    }
    const isKeyAsked = (isFreshStart || !encoder.owesKeyFrame) && this.#keyFrames.order(nowMs, isFreshStart);
    encoder.encode(frame, shape, isKeyAsked, nowMs);
  }

  #onChunk(chunk: EncodedVideoChunk, metadata: ChunkMetadata | undefined, order: Order | undefined): void {
    const bytes = chunk.byteLength;
    if (order) this.#formats.onWorked(order.shape);
    this.#policy.isChangeCostly = this.#encoder?.isChangeCostly;
    this.#policy.onEncoded(bytes, chunk.type === 'key');
    try {
      const { frame, layer } = this.#framer.frame(chunk, metadata, order?.capturedUs ?? chunk.timestamp);
      const role = frame.type === 'key' ? 'key' : layer === 0 ? 'base' : 'upper';
      const maxAgeMs = frameMaxAgeMs(role, bytes, this.#link.targetBitrate, this.#settings.channel.maxAgeMs);
      const message = this.#link.send(writeMessage(frame), { maxAgeMs });
      this.#counts.framesSent++;
      this.#counts.bytesSent += bytes;
      this.#note('frame_sent', { bytes, key: frame.type === 'key' });
      if (frame.type === 'key') {
        this.#counts.keyFramesSent++;
        this.#keyFrames.onKeyFrameSent(frame.number, message);
      } else if (layer === 0) this.#keyFrames.onBaseFrameSent(frame.number, message);
    } catch (cause) {
      this.#keyFrames.want();
      this.#settings.onError(explain('A video frame could not be sent', cause));
    }
  }

  /** A browser may take a codec away, and a new one then works. Options that are no configuration never will. */
  #onFailure(cause: unknown): void {
    const wereLayersAdded = this.#encoder?.scalabilityMode !== this.#settings.encoder.scalabilityMode;
    const isUnproven = this.#encoder?.hasOutput === false;
    this.#dropEncoder();
    if (wereLayersAdded && isUnproven) {
      this.#areLayersRefused = true;
      return;
    }
    const { name } = Object(cause);
    if (name === 'TypeError') this.#onFatal();
    else if (this.#shape && this.#formats.onFailure(this.#shape, name)) {
      this.#refusal = cause;
      return;
    }
    this.#failedAtMs = this.#settings.clock.now();
    this.#report(cause);
  }

  #report(cause: unknown): void {
    const { width, height } = this.#told;
    this.#settings.onError(explain(`Cannot encode ${this.#formats.codec} at ${width}x${height}`, cause));
  }

  #note(name: string, data: NoteData): void {
    note(this.#settings.session, name, { channel: this.#settings.channelId, ...data });
  }

  #dropEncoder(): void {
    this.#encoder?.close();
    this.#encoder = undefined;
  }
}
