import { EventEmitter } from 'eventemitter3';
import type {
  ChannelOptions,
  Fate,
  SendOptions,
  SentMessage,
  SessionEvents,
  SessionOptions,
  SessionStats,
} from './api.js';
import { Channel } from './channel.js';
import { checkInteger } from './checks.js';
import type { Clock } from './clock.js';
import type { ControllerFactory } from './controller.js';
import { Engine } from './engine.js';
import { blame, SessionError } from './errors.js';
import { MAX_CHANNELS } from './limits.js';
import type { Observed } from './observer.js';
import type { SendQueue } from './send/send-queue.js';
import { DEFAULT_CHANNEL, readChannelOptions, readMaxAgeMs, readMessage, readSessionOptions } from './settings.js';
import { readStats } from './stats.js';
import { Targets } from './targets.js';
import { WHOLE_HEADER_BYTES } from './wire/data.js';

/** A transport has one listener, so a second session would take the datagrams of the first. */
const owners: WeakMap<object, Session> = /* @__PURE__ */ new WeakMap();

/** One end of a congestion-controlled exchange of messages. Either end may send. */
export class Session extends EventEmitter<SessionEvents> {
  /** That of its options. */
  readonly clock: Clock;
  readonly #engine: Engine;
  readonly #targets: Targets;
  readonly #defaultQueue: SendQueue;
  readonly #channels: Map<number, Channel> = new Map();
  #flushes: (() => void)[] = [];

  constructor(options: SessionOptions) {
    super();
    const settings = readSessionOptions(options);
    if (owners.get(options.transport)?.closed === false) throw new Error('the transport has a session already');
    this.clock = settings.clock;
    this.#engine = new Engine(settings, options.transport, {
      onMessage: (data: Uint8Array, channelId: number): void => this.#onMessage(data, channelId),
      onFate: (message: SentMessage): void => this.#onFate(message),
      onDrain: (channelId: number, isAllDrained: boolean): void => {
        if (!this.closed) this.#tell(this.#channels.get(channelId), 'drain');
        if (!this.closed && isAllDrained && this.queuedBytes === 0) this.#tell(this, 'drain');
      },
      onPolled: (): void => {
        if (!this.closed) this.#targets.announce();
      },
      onClosed: (error: Error | undefined): void => this.#onClosed(error),
    });
    this.#engine.setController(options.controller);
    this.#targets = new Targets(this.#engine, (bitrate, channelId) => {
      this.#tell(channelId === undefined ? this : this.#channels.get(channelId), 'targetBitrate', bitrate);
    });
    this.#defaultQueue = this.#engine.outbox.configure(0, { ...DEFAULT_CHANNEL, repair: settings.repair });
    owners.set(options.transport, this);
    options.transport.onSession?.(this);
    this.#engine.start();
  }

  /** For `paceline/qlog` and `shareParity`. Users get this class as a type alone, so they cannot reach it. */
  static observed(session: Session): Engine & Observed {
    return session.#engine;
  }

  /** What to encode at: payload bits per second, net of headers and repair, within the limits. */
  get targetBitrate(): number {
    return this.#engine.sender.targetBitrate;
  }

  /** What the source would send if the path had room, so that a controller can probe for it. Undefined for no wish. */
  get desiredBitrate(): number | undefined {
    return this.#targets.desiredBitrate;
  }

  set desiredBitrate(bitrate: number | undefined) {
    this.#targets.setWish(this.#targets, bitrate);
  }

  /** Payload that waits to be sent, on all channels. */
  get queuedBytes(): number {
    return this.#engine.path.queuedBytes;
  }

  /** For how long feedback has been late: 0 while it flows, and rising through an outage. */
  get overdueMs(): number {
    return Math.max(this.clock.now() - this.#engine.sender.dueAtMs, 0);
  }

  /** The largest message that goes in one datagram. */
  get maxUnfragmentedBytes(): number {
    return this.#engine.port.maxDatagramBytes - WHOLE_HEADER_BYTES;
  }

  get closed(): boolean {
    return this.#engine.isClosed;
  }

  /** What either end gave to `close`. */
  get closeReason(): string | undefined {
    return this.#engine.closeReason;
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
    const channel = opened ?? new Channel(queue, this.#targets, (data, given) => this.#send(queue, data, given));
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
    return readStats(this.#engine, this.#targets);
  }

  /** Resolves once every message sent has its fate. Await it before `close` to lose none. */
  flush(): Promise<void> {
    if (this.#engine.outbox.unsettledCount === 0) return Promise.resolve();
    return new Promise((resolve) => this.#flushes.push(resolve));
  }

  /** Tells the peer, closes the transport, and leaves no timer or listener. The peer gets up to 123 bytes of `reason`. */
  close(reason?: string): void {
    // As an event's listener, this is given something else.
    this.#engine.close(undefined, typeof reason === 'string' ? reason : undefined);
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
    this.#targets.onSend(queue, bytes.length);
    engine.turn();
    return message;
  }

  #onMessage(data: Uint8Array, channelId: number): void {
    if (this.closed) return;
    const channel = this.#channels.get(channelId);
    this.#engine.counters.messagesReceived++;
    if (channel || channelId === 0) {
      const { counters } = this.#engine.outbox.queueOf(channelId);
      counters.messagesReceived++;
      counters.payloadBytesReceived += data.length;
    }
    this.#tell(channel, 'message', data);
    if (!channel || channelId === 0) this.#tell(this, 'message', data, channelId);
  }

  #onFate(message: SentMessage): void {
    const fate = message.fate as Fate;
    this.#engine.counters.messages[fate]++;
    this.#engine.outbox.queueOf(message.channelId).counters.messages[fate]++;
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
    this.#tell(this, 'close', error, this.closeReason);
    this.removeAllListeners();
    for (const channel of this.#channels.values()) channel.removeAllListeners();
  }

  /** A listener that throws ends this session, and never unwinds into the transport or the timer. */
  #tell(emitter: Session | Channel | undefined, event: keyof SessionEvents, value?: unknown, detail?: unknown): void {
    try {
      const untyped = emitter as EventEmitter | undefined;
      if (detail === undefined) untyped?.emit(event, value);
      else untyped?.emit(event, value, detail);
    } catch (cause) {
      const error = blame('listener', `a "${event}" listener`, cause);
      if (this.closed) console.error(error);
      else this.#engine.close(error);
    }
  }
}

export const createSession = (options: SessionOptions): Session => new Session(options);
