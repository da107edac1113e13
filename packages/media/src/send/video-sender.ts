import { type Channel, checkThat } from '@paceline/core';
import type { DomVideoFrame } from '../dom-types.js';
import { openToSend, stopSending } from '../endpoint.js';
import { type EncodingSettings, readEncodings } from '../simulcast/encodings.js';
import { StreamShare, Uplink, type UplinkStream } from '../simulcast/uplink.js';
import { answerClockQuery } from '../source-clock.js';
import { readRequest } from '../wire/message.js';
import { readDemand } from '../wire/rates.js';
import { readSenderOptions, type SenderSettings, type VideoSenderOptions } from './options.js';
import { type VideoSenderStats, VideoStream } from './video-stream.js';

export type { VideoSenderStats };

interface Encoding extends UplinkStream {
  readonly stream: VideoStream;
}

/** Encodes frames at the rate that the path allows, and sends them to a `VideoReceiver` or a `Broadcast`. */
export class VideoSender {
  readonly #settings: SenderSettings;
  readonly #channel: Channel;
  /** The smallest first and the main one last. */
  readonly #encodings: Encoding[] = [];
  readonly #uplink: Uplink;
  /** The last frame's timestamp, less the time at which it was given. */
  #timestampOffsetMs: number = Number.NaN;
  #isClosed = false;

  constructor(options: VideoSenderOptions) {
    this.#settings = readSenderOptions(options);
    const { session, channelId, channel, policy } = this.#settings;
    const encodings = readEncodings(options.simulcast, policy.ladder);
    this.#channel = openToSend(session, channelId, channel).on('message', this.#onMessage, this);
    for (const encoding of encodings) this.#addEncoding(encoding);
    this.#uplink = new Uplink(session, this.#channel, this.#encodings);
    session.on('close', this.close, this);
    if (session.closed) this.close();
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  /** Encodes and sends a frame, or skips it and returns false. The frame stays the caller's to close. */
  send(frame: DomVideoFrame): boolean {
    checkThat('frame', frame, frame?.displayWidth > 0, 'a VideoFrame that is not closed');
    if (this.#isClosed) return false;
    const nowMs = this.#settings.clock.now();
    this.#timestampOffsetMs = frame.timestamp / 1000 - nowMs;
    this.#uplink.divide(nowMs);
    let isEncoded = false;
    for (const { share, stream } of this.#encodings) {
      if (share.isWatched && !this.#isClosed && stream.send(frame)) isEncoded = true;
    }
    return isEncoded;
  }

  /** For a recorder, say, or a viewer who joins at a relay. It comes as soon as the limit on their rate allows. */
  requestKeyFrame(): void {
    for (const { stream } of this.#encodings) stream.requestKeyFrame();
  }

  /** Of the main encoding, which is the only one without `simulcast`. */
  stats(): VideoSenderStats {
    return (this.#encodings.at(-1) as Encoding).stream.stats();
  }

  /** Of each encoding, in the order of `simulcast`. */
  simulcastStats(): VideoSenderStats[] {
    return this.#encodings.map(({ stream }) => stream.stats());
  }

  /** Frees the encoder and the channel's part of the target. The session stays open. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    for (const { stream } of this.#encodings) stream.close();
    this.#channel.desiredBitrate = undefined;
    this.#channel.off('message', this.#onMessage, this);
    stopSending(this.#settings.session.off('close', this.close, this), this.#channel);
  }

  #addEncoding(encoding: EncodingSettings): void {
    const { ladder, maxBitrate } = encoding;
    const share = new StreamShare(this.#channel);
    const settings = { ...this.#settings, policy: { ...this.#settings.policy, ladder } };
    const stream = new VideoStream(settings, share, () => this.close());
    const { streamId } = stream;
    // The ids are random, and a relay tells the encodings apart by them.
    if (this.#encodings.some((other) => other.streamId === streamId)) this.#addEncoding(encoding);
    else this.#encodings.push({ streamId, maxBitrate, share, stream });
  }

  #onMessage(bytes: Uint8Array): void {
    const nowMs = this.#settings.clock.now();
    answerClockQuery(this.#channel, bytes, nowMs + this.#timestampOffsetMs);
    const demand = readDemand(bytes);
    if (demand) this.#uplink.onDemand(demand, nowMs);
    const request = readRequest(bytes);
    if (request) this.#encodings.find(({ streamId }) => streamId === request.streamId)?.stream.onRequest(request);
  }
}

export const createVideoSender = (options: VideoSenderOptions): VideoSender => new VideoSender(options);
