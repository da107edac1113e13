import { EventEmitter } from 'eventemitter3';
import type { ChannelEvents, SendOptions, SentMessage } from './api.js';

/** What a channel asks of its session. */
export interface ChannelLink {
  send(data: ArrayBufferView | ArrayBuffer, options: SendOptions | undefined): SentMessage;
  targetBitrate(): number;
  queuedBytes(): number;
}

/** One of a session's flows of messages, from `session.channel`. All of them share its controller. */
export class Channel extends EventEmitter<ChannelEvents> {
  readonly id: number;
  readonly #link: ChannelLink;

  constructor(id: number, link: ChannelLink) {
    super();
    this.id = id;
    this.#link = link;
  }

  /** Its part of the session's target. */
  get targetBitrate(): number {
    return this.#link.targetBitrate();
  }

  /** Payload that waits to be sent. */
  get queuedBytes(): number {
    return this.#link.queuedBytes();
  }

  /** As `session.send`. */
  send(data: ArrayBufferView | ArrayBuffer, options?: SendOptions): SentMessage {
    return this.#link.send(data, options);
  }
}
