import { type Channel, checkThat } from '@paceline/core';
import { openToSend, stopSending } from '../endpoint.js';
import { readRequest } from '../wire/message.js';
import { readSenderOptions, type SenderSettings, type VideoSenderOptions } from './options.js';
import { type VideoSenderStats, VideoStream } from './video-stream.js';

export type { VideoSenderStats };

/** Encodes frames at the rate that the session allows, and sends them to a `VideoReceiver`. */
export class VideoSender {
  readonly #settings: SenderSettings;
  readonly #channel: Channel;
  readonly #stream: VideoStream;
  #isClosed = false;

  constructor(options: VideoSenderOptions) {
    this.#settings = readSenderOptions(options);
    const { session, channelId, channel } = this.#settings;
    this.#channel = openToSend(session, channelId, channel).on('message', this.#onMessage, this);
    this.#stream = new VideoStream(this.#settings, this.#channel, () => this.close());
    session.on('close', this.close, this);
    if (session.closed) this.close();
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  /** Encodes and sends a frame, or skips it and returns false. The frame stays the caller's to close. */
  send(frame: VideoFrame): boolean {
    checkThat('frame', frame, frame?.displayWidth > 0, 'a VideoFrame that is not closed');
    return !this.#isClosed && this.#stream.send(frame);
  }

  /** For a recorder, say, or a viewer who joins at a relay. It comes as soon as the limit on their rate allows. */
  requestKeyFrame(): void {
    this.#stream.requestKeyFrame();
  }

  stats(): VideoSenderStats {
    return this.#stream.stats();
  }

  /** Frees the encoder and the channel's part of the target. The session stays open. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#stream.close();
    this.#channel.off('message', this.#onMessage, this);
    stopSending(this.#settings.session.off('close', this.close, this), this.#channel);
  }

  #onMessage(bytes: Uint8Array): void {
    const request = readRequest(bytes);
    if (request?.streamId === this.#stream.streamId) this.#stream.onRequest(request);
  }
}

export const createVideoSender = (options: VideoSenderOptions): VideoSender => new VideoSender(options);
