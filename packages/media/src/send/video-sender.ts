import { type Channel, checkThat } from '@paceline/core';
import { explain, openToSend, stopSending } from '../endpoint.js';
import type { EncoderSettings } from '../policy/encoder-policy.js';
import { readRequest, writeMessage } from '../wire/message.js';
import { type ChunkMetadata, Framer } from './framer.js';
import { KeyFrames } from './key-frames.js';
import { type Resolution, readSenderOptions, type SenderSettings, type VideoSenderOptions } from './options.js';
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

/** More frames than this inside the encoder are only delay. */
const MAX_ENCODING_FRAMES = 2;
const RESTART_AFTER_MS = 1000;
/** A frame is given its sending time on top of `maxAgeMs`, up to this. */
const MAX_EXTRA_AGE_MS = 2000;
/** A key frame is given more. On a link slower than the target, each that took its place would expire as well. */
const KEY_FRAME_SENDING_TIMES = 4;

/** Encodes frames at the rate that the session allows, and sends them to a `VideoReceiver`. */
export class VideoSender {
  readonly #settings: SenderSettings;
  readonly #channel: Channel;
  readonly #keyFrames: KeyFrames;
  readonly #framer: Framer = new Framer();
  readonly #counts = { framesSent: 0, keyFramesSent: 0, framesSkipped: 0, bytesSent: 0, keyFrameRequests: 0 };
  #told = { bitrate: 0, framerate: 0, width: 0, height: 0 };
  #shapeId = '';
  #encoder: VideoEncoder | undefined;
  #failedAtMs: number = -Infinity;
  #isClosed = false;

  constructor(options: VideoSenderOptions) {
    this.#settings = readSenderOptions(options);
    const { session, channelId, channel, minKeyFrameIntervalMs } = this.#settings;
    this.#keyFrames = new KeyFrames(minKeyFrameIntervalMs);
    this.#channel = openToSend(session, channelId, channel).on('message', this.#onMessage, this);
    session.on('close', this.close, this);
    if (session.closed) this.close();
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  /** Encodes and sends a frame, or skips it and returns false. The frame stays the caller's to close. */
  send(frame: VideoFrame): boolean {
    checkThat('frame', frame, frame?.displayWidth > 0, 'a VideoFrame that is not closed');
    if (this.#isClosed) return false;
    const nowMs = this.#settings.clock.now();
    const isBusy = (this.#encoder?.encodeQueueSize ?? 0) >= MAX_ENCODING_FRAMES;
    const isReady = !isBusy && nowMs - this.#failedAtMs >= RESTART_AFTER_MS;
    const settings = isReady && this.#settings.policy.onCapture(this.#channel, nowMs);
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

  /** For a recorder, say, or a viewer who joins at a relay. It comes as soon as the limit on their rate allows. */
  requestKeyFrame(): void {
    this.#keyFrames.want();
  }

  stats(): VideoSenderStats {
    return { ...this.#counts, ...this.#told, overshoot: this.#settings.policy.overshoot };
  }

  /** Frees the encoder and the channel's part of the target. The session stays open. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#dropEncoder();
    this.#channel.off('message', this.#onMessage, this);
    stopSending(this.#settings.session.off('close', this.close, this), this.#channel);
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
    this.#settings.policy.onEncoded(bytes);
    try {
      const { frame, layer } = this.#framer.frame(chunk, metadata);
      const sendingMs = (8000 * bytes) / Math.max(this.#channel.targetBitrate, 1);
      const extraMs = frame.type === 'key' ? KEY_FRAME_SENDING_TIMES * sendingMs : sendingMs;
      const maxAgeMs = this.#settings.channel.maxAgeMs + Math.min(extraMs, MAX_EXTRA_AGE_MS);
      const message = this.#channel.send(writeMessage(frame), { maxAgeMs });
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

  #onMessage(bytes: Uint8Array): void {
    const request = readRequest(bytes);
    if (request?.streamId !== this.#framer.streamId) return;
    this.#counts.keyFrameRequests++;
    this.#keyFrames.onRequest(request.number);
  }

  /** A browser may take a codec away, and a new one then works. A configuration that it refuses never will. */
  #onFailure(cause: unknown): void {
    const { encoder, clock, onError } = this.#settings;
    this.#dropEncoder();
    this.#failedAtMs = clock.now();
    const { name } = Object(cause);
    if (name === 'NotSupportedError' || name === 'TypeError') this.close();
    onError(explain(`Cannot encode ${encoder.codec} at ${this.#told.width}x${this.#told.height}`, cause));
  }

  #dropEncoder(): void {
    if (this.#encoder?.state !== 'closed') this.#encoder?.close();
    this.#encoder = undefined;
  }
}

export const createVideoSender = (options: VideoSenderOptions): VideoSender => new VideoSender(options);
