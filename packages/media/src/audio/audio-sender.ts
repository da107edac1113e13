import { type Channel, checkInteger, checkKeys, checkRange, checkThat } from '@paceline/core';
import type { DomAudioData } from '../dom-types.js';
import { ENDPOINT_KEYS, type EndpointOptions, explain, openToSend, stopSending } from '../endpoint.js';
import { STREAM_IDS } from '../wire/message.js';
import { type AudioEndpointOptions, readAudioEndpoint } from './audio-endpoint.js';
import { SoundEncoder } from './encoder.js';
import { FRAME_MS, MAX_FRAMES_PER_MESSAGE, type SoundFrame, writeSound } from './message.js';
import { RatePolicy } from './rate-policy.js';
import { FRAMES_PER_UPDATE, payloadBitrate, type SoundRate } from './redundancy.js';

export interface AudioSenderOptions extends AudioEndpointOptions {
  /** Of Opus, before copies, on a link that has room for it. 32,000 unless given, which suits speech. */
  bitrate?: number;
  /** How many earlier frames each message repeats, from 0 to 3. It follows the loss rate unless given. */
  copies?: number;
}

/** Counts are since the sender was made. */
export interface AudioSenderStats {
  framesSent: number;
  /** With copies. */
  bytesSent: number;
  /** What Opus is now told. */
  bitrate: number;
  /** How many earlier frames each message now repeats. */
  copies: number;
}

/** A receiver waits up to 400 ms beyond the path's own delay, and then has concealed the gap. */
const MAX_AGE_MS = 500;
const MAX_BACKLOG_MS = 1000;
const RESTART_AFTER_MS = 1000;

/** Encodes sound as Opus, and sends it ahead of video to an `AudioReceiver` or a `Broadcast`. */
export class AudioSender {
  readonly #endpoint: Required<EndpointOptions>;
  readonly #channel: Channel;
  readonly #policy: RatePolicy;
  readonly #streamId: number = Math.floor(Math.random() * STREAM_IDS);
  readonly #stats: AudioSenderStats;
  #encoder: SoundEncoder | undefined;
  /** The newest first. */
  #recent: SoundFrame[] = [];
  #failedAtMs: number = -Infinity;
  #isClosed = false;

  constructor(options: AudioSenderOptions) {
    checkKeys('createAudioSender', options, [...ENDPOINT_KEYS, 'bitrate', 'copies']);
    this.#endpoint = readAudioEndpoint(options, 'AudioEncoder');
    const bitrate = Math.round(checkRange('bitrate', options.bitrate ?? 32_000, 6000, 510_000));
    const copies = checkInteger('copies', options.copies ?? 0, 0, MAX_FRAMES_PER_MESSAGE - 1);
    this.#stats = { framesSent: 0, bytesSent: 0, bitrate, copies };
    this.#policy = new RatePolicy(bitrate, options.copies);
    const { session, channelId } = this.#endpoint;
    // Retransmission covers what copies do not: the start of a lossy spell, and long bursts.
    this.#channel = openToSend(session, channelId, { priority: 1, repair: 'retransmit' });
    this.#setRate({ bitrate, copies });
    session.on('close', this.close, this);
    if (session.closed) this.close();
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  /** Encodes and sends mono or stereo sound of any length, or returns false. The data stays the caller's to close. */
  send(data: DomAudioData): boolean {
    checkThat('data', data, data?.numberOfFrames > 0, 'an AudioData that is not closed');
    checkRange('data.numberOfChannels', data.numberOfChannels, 1, 2);
    if (this.#isClosed || this.#endpoint.clock.now() - this.#failedAtMs < RESTART_AFTER_MS) return false;
    if (!this.#encoder?.takes(data, this.#stats.bitrate)) this.#dropEncoder();
    try {
      this.#encoder ??= new SoundEncoder(data, this.#stats.bitrate, {
        onFrame: this.#onFrame.bind(this),
        onFailure: this.#onFailure.bind(this),
      });
      if (this.#encoder.backlogMs > MAX_BACKLOG_MS) return false;
      this.#encoder.encode(data);
      return true;
    } catch (cause) {
      this.#onFailure(cause);
      return false;
    }
  }

  stats(): AudioSenderStats {
    return { ...this.#stats };
  }

  /** Frees the encoder and the channel's part of the target. The session stays open. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#dropEncoder();
    stopSending(this.#endpoint.session.off('close', this.close, this), this.#channel);
  }

  #onFrame(data: Uint8Array, timestampMs: number): void {
    const { session, clock } = this.#endpoint;
    const stats = this.#stats;
    const number = stats.framesSent++;
    if (number % FRAMES_PER_UPDATE === 0) {
      const rate = this.#policy.update(session.stats().lossRate, session.targetBitrate, clock.now());
      if (rate.copies !== stats.copies || rate.bitrate !== stats.bitrate) this.#setRate(rate);
    }
    // A copy has no timestamp of its own, so none is made from before a pause.
    const followsPause = timestampMs - (this.#recent[0]?.timestampMs ?? 0) > 2 * FRAME_MS;
    this.#recent = [{ number, timestampMs, data }, ...this.#recent.slice(0, followsPause ? 0 : stats.copies)];
    const message = writeSound({ streamId: this.#streamId, frames: this.#recent });
    stats.bytesSent += message.length;
    this.#channel.send(message, { maxAgeMs: MAX_AGE_MS });
  }

  /** Sets sound's rate aside from the session's target, so that video is told only the rest. */
  #setRate(rate: SoundRate): void {
    Object.assign(this.#stats, rate);
    const bitrate = payloadBitrate(rate);
    this.#endpoint.session.channel(this.#channel.id, { minBitrate: bitrate, maxBitrate: bitrate });
  }

  #onFailure(cause: unknown): void {
    this.#dropEncoder();
    this.#failedAtMs = this.#endpoint.clock.now();
    this.#endpoint.onError(explain('Cannot encode Opus', cause));
  }

  #dropEncoder(): void {
    this.#encoder?.close();
    this.#encoder = undefined;
  }
}

export const createAudioSender = (options: AudioSenderOptions): AudioSender => new AudioSender(options);
