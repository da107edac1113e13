import { EventEmitter } from 'eventemitter3';
import type { ChannelEvents, SendOptions, SentMessage } from './api.js';
import type { SendQueue } from './send/send-queue.js';
import { readDesiredBitrate } from './settings.js';

/** What a channel asks of its session. */
export interface ChannelLink {
  send(data: ArrayBufferView | ArrayBuffer, options: SendOptions | undefined): SentMessage;
  targetBitrate(): number;
  onWishChanged(): void;
}

/** One of a session's flows of messages, from `session.channel`. All of them share its controller. */
export class Channel extends EventEmitter<ChannelEvents> {
  readonly id: number;
  readonly #queue: SendQueue;
  readonly #link: ChannelLink;

  constructor(queue: SendQueue, link: ChannelLink) {
    super();
    this.id = queue.id;
    this.#queue = queue;
    this.#link = link;
  }

  /** Its part of the session's target. While it is idle, the part that it would get. */
  get targetBitrate(): number {
    return this.#link.targetBitrate();
  }

  /** As `session.desiredBitrate`. The channel also holds this much of its part while it sends less. */
  get desiredBitrate(): number | undefined {
    return this.#queue.desiredBitrate;
  }

  set desiredBitrate(bitrate: number | undefined) {
    if (bitrate === this.#queue.desiredBitrate) return;
    this.#queue.desiredBitrate = readDesiredBitrate(bitrate);
    this.#link.onWishChanged();
  }

  /** Payload that waits to be sent. */
  get queuedBytes(): number {
    return this.#queue.queuedBytes;
  }

  /** As `session.send`. */
  send(data: ArrayBufferView | ArrayBuffer, options?: SendOptions): SentMessage {
    return this.#link.send(data, options);
  }
}
