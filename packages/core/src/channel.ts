import { EventEmitter } from 'eventemitter3';
import type { ChannelEvents, SendOptions, SentMessage } from './api.js';
import type { SendQueue } from './send/send-queue.js';
import type { Targets } from './targets.js';

type Send = (data: ArrayBufferView | ArrayBuffer, options: SendOptions | undefined) => SentMessage;

/** One of a session's flows of messages, from `session.channel`. All of them share its controller. */
export class Channel extends EventEmitter<ChannelEvents> {
  readonly id: number;
  readonly #queue: SendQueue;
  readonly #targets: Targets;
  readonly #send: Send;

  constructor(queue: SendQueue, targets: Targets, send: Send) {
    super();
    this.id = queue.id;
    this.#queue = queue;
    this.#targets = targets;
    this.#send = send;
  }

  /** Its part of the session's target. While it is idle, the part that it would get. */
  get targetBitrate(): number {
    return this.#targets.partOf(this.#queue);
  }

  /** As `session.desiredBitrate`. The channel also holds this much of its part while it sends less. */
  get desiredBitrate(): number | undefined {
    return this.#queue.desiredBitrate;
  }

  set desiredBitrate(bitrate: number | undefined) {
    this.#targets.setWish(this.#queue, bitrate);
  }

  /** Payload that waits to be sent. */
  get queuedBytes(): number {
    return this.#queue.queuedBytes;
  }

  /** As `session.send`. */
  send(data: ArrayBufferView | ArrayBuffer, options?: SendOptions): SentMessage {
    return this.#send(data, options);
  }
}
