import { EventEmitter } from 'eventemitter3';
import type { ChannelOptions, SendOptions, SentMessage, SessionEvents, SessionOptions, SessionStats } from './api.js';
import { Channel } from './channel.js';
import { checkInteger } from './checks.js';
import type { ControllerFactory } from './controller.js';
import { Engine } from './engine.js';
import { blame, SessionError } from './errors.js';
import { MAX_CHANNELS } from './limits.js';
import type { SendQueue } from './send/send-queue.js';
import { DEFAULT_CHANNEL, readChannelOptions, readMaxAgeMs, readMessage, readSessionOptions } from './settings.js';
import { readStats } from './stats.js';
import { Targets } from './targets.js';
import { WHOLE_HEADER_BYTES } from './wire/data.js';

/** One end of a congestion-controlled exchange of messages. Either end may send. */
export class Session extends EventEmitter<SessionEvents> {
  readonly #engine: Engine;
  readonly #targets: Targets;
  readonly #defaultQueue: SendQueue;
  readonly #channels: Map<number, Channel> = new Map();
  #flushes: (() => void)[] = [];

  constructor(options: SessionOptions) {
    super();
    const settings = readSessionOptions(options);
    const tellTarget = (bitrate: number, channelId?: number): void => {
      this.#tell(channelId === undefined ? this : this.#channels.get(channelId), 'targetBitrate', bitrate);
    };
    this.#engine = new Engine(settings, options.transport, {
      onMessage: (data: Uint8Array, channelId: number): void => this.#onMessage(data, channelId),
      onFate: (message: SentMessage): void => this.#onFate(message),
      onDrain: (channelId: number, isAllDrained: boolean): void => {
        if (!this.closed) this.#tell(this.#channels.get(channelId), 'drain');
        if (!this.closed && isAllDrained && this.queuedBytes === 0) this.#tell(this, 'drain');
      },
      onPolled: (): void => {
        if (!this.closed) this.#targets.announce(this.targetBitrate, this.#engine.path.nowMs, tellTarget);
      },
      onClosed: (error: Error | undefined): void => this.#onClosed(error),
    });
    this.#engine.setController(options.controller);
    this.#targets = new Targets(this.targetBitrate);
    this.#defaultQueue = this.#engine.outbox.configure(0, { ...DEFAULT_CHANNEL, repair: settings.repair });
    this.#engine.start();
  }

  /** What to encode at: payload bits per second, net of headers and repair, within the limits. */
  get targetBitrate(): number {
    return this.#engine.sender.targetBitrate;
  }

  /** Payload that waits to be sent, on all channels. */
  get queuedBytes(): number {
    return this.#engine.path.queuedBytes;
  }

  /** The largest message that goes in one datagram. */
  get maxUnfragmentedBytes(): number {
    return this.#engine.port.maxDatagramBytes - WHOLE_HEADER_BYTES;
  }

  get closed(): boolean {
    return this.#engine.isClosed;
  }

  /**
   * Copies and queues a message of up to 4 MiB, which arrives whole and at most once, or not at all. On a closed
   * session it does nothing, and the fate is 'closed' at once.
   */
  send(data: ArrayBufferView | ArrayBuffer, options?: SendOptions): SentMessage {
    return this.#send(this.#defaultQueue, data, options);
  }

  /** Opens channel `id`, from 0 to 63, or changes the options given if it is open. Channel 0 is that of `send`. */
  channel(id: number, options?: ChannelOptions): Channel {
    checkInteger('a channel id', id, 0, MAX_CHANNELS - 1);
    const opened = this.#channels.get(id);
    if (opened && options === undefined) return opened;
    const { outbox } = this.#engine;
    const existing = outbox.queues.find((queue) => queue.id === id);
    const settings = readChannelOptions(options ?? {}, existing?.settings ?? DEFAULT_CHANNEL);
    if (existing?.isUsed && (existing.settings.repair === 'reliable') !== (settings.repair === 'reliable')) {
      throw new RangeError(`channel ${id} has sent messages, so its repair cannot change to or from "reliable"`);
    }
    const queue = outbox.configure(id, settings);
    this.#targets.admit(queue);
    const channel =
      opened ??
      new Channel(id, {
        send: (data: ArrayBufferView | ArrayBuffer, sendOptions: SendOptions | undefined): SentMessage =>
          this.#send(queue, data, sendOptions),
        targetBitrate: (): number => this.#targets.partOf(queue, this.targetBitrate),
        queuedBytes: (): number => queue.queuedBytes,
      });
    this.#channels.set(id, channel);
    return channel;
  }

  /** Swaps in mid-stream. The new controller starts from the rate and RTT so far, and the peer need not know. */
  setController(controller: ControllerFactory): void {
    this.#engine.readClock();
    this.#engine.setController(controller);
    this.#engine.turn();
  }

  stats(): SessionStats {
    return readStats(this.#engine);
  }

  /** Resolves once every message sent has its fate. Await it before `close` to lose none. */
  flush(): Promise<void> {
    if (this.#engine.outbox.unsettledCount === 0) return Promise.resolve();
    return new Promise((resolve) => this.#flushes.push(resolve));
  }

  /** Tells the peer, closes the transport, and leaves no timer or listener. */
  close(): void {
    this.#engine.close();
  }

  #send(queue: SendQueue, data: ArrayBufferView | ArrayBuffer, options: SendOptions | undefined): SentMessage {
    const engine = this.#engine;
    const bytes = readMessage(data);
    const maxAgeMs = readMaxAgeMs(options, queue.settings.maxAgeMs);
    engine.readClock();
    if (engine.isClosed)
      return { channelId: queue.id, bytes: bytes.length, queuedAtMs: engine.path.nowMs, fate: 'closed' };
    if (!queue.isUsed) this.#targets.admit(queue);
    const message = engine.outbox.push(queue, bytes, maxAgeMs);
    engine.turn();
    return message;
  }

  #onMessage(data: Uint8Array, channelId: number): void {
    if (this.closed) return;
    const channel = this.#channels.get(channelId);
    this.#engine.counters.messagesReceived++;
    this.#tell(channel, 'message', data);
    if (!channel || channelId === 0) this.#tell(this, 'message', data, channelId);
  }

  #onFate(message: SentMessage): void {
    if (message.fate) this.#engine.counters.messages[message.fate]++;
    this.#tell(this.#channels.get(message.channelId), 'fate', message);
    this.#tell(this, 'fate', message);
    if (this.#flushes.length === 0 || this.#engine.outbox.unsettledCount > 0) return;
    for (const resolve of this.#flushes) resolve();
    this.#flushes = [];
  }

  #onClosed(error: Error | undefined): void {
    if (error) {
      // Networks fail as a matter of course, but a fault in code must not pass unseen.
      const isFault = !(error instanceof SessionError) || error.code === 'controller' || error.code === 'listener';
      if (isFault && this.listenerCount('error') === 0) console.error(error);
      this.#tell(this, 'error', error);
    }
    this.#tell(this, 'close', error);
    this.removeAllListeners();
    for (const channel of this.#channels.values()) channel.removeAllListeners();
  }

  /** A listener that throws ends this session, and never unwinds into the transport or the timer. */
  #tell(emitter: Session | Channel | undefined, event: keyof SessionEvents, value?: unknown, channelId?: number): void {
    try {
      const untyped = emitter as EventEmitter | undefined;
      if (channelId === undefined) untyped?.emit(event, value);
      else untyped?.emit(event, value, channelId);
    } catch (cause) {
      const error = blame('listener', `a "${event}" listener`, cause);
      if (this.closed) console.error(error);
      else this.#engine.close(error);
    }
  }
}

export const createSession = (options: SessionOptions): Session => new Session(options);
