import { Alarm } from './alarm.js';
import type { Discard } from './api.js';
import type { Clock } from './clock.js';
import type { ControllerFactory } from './controller.js';
import { type Counters, zeroCounters } from './counters.js';
import { blame, SessionError } from './errors.js';
import { Port } from './port.js';
import { Inbox } from './receive/inbox.js';
import { Reporter } from './receive/reporter.js';
import { Outbox, type OutboxListener } from './send/outbox.js';
import { Path } from './send/path.js';
import { Sender } from './send/sender.js';
import { checkController, type Settings } from './settings.js';
import type { DatagramTransport } from './transport.js';
import { Fifo } from './util/fifo.js';
import { encodeControl } from './wire/control.js';
import type { DataPacket } from './wire/data.js';
import { decode, type Packet } from './wire/decode.js';

/** Nothing acknowledges a close. A peer that misses them all still sees the transport close, or times out. */
const CLOSE_COPIES = 2;

export interface EngineListener extends OutboxListener {
  onMessage(data: Uint8Array, channelId: number): void;
  /** The sending side has run, so the target may have moved. */
  onPolled(): void;
  onClosed(error: Error | undefined): void;
}

/**
 * Runs a session in turns. A datagram, a timer or a call from the user starts one; whatever listeners or a
 * synchronous transport do meanwhile is taken up before it ends, so no part is ever re-entered.
 */
export class Engine {
  readonly counters: Counters = zeroCounters();
  readonly clock: Clock;
  readonly transport: DatagramTransport;
  readonly port: Port;
  readonly path: Path;
  readonly outbox: Outbox;
  readonly sender: Sender;
  isClosed = false;
  /** What either end gave to `close`. */
  closeReason: string | undefined;
  readonly #idleTimeoutMs: number;
  readonly #listener: EngineListener;
  readonly #reporter: Reporter;
  readonly #inbox: Inbox;
  readonly #alarm: Alarm;
  readonly #deferred: Fifo<Uint8Array> = new Fifo();
  #isInTurn = false;
  /** When the sending side next has something to do. Data that arrives before then does not touch it. */
  #sendingDueAtMs: number = -Infinity;
  #heardAtMs = 0;
  #closeError: Error | undefined;

  constructor(settings: Settings, transport: DatagramTransport, listener: EngineListener) {
    const nowMs = settings.clock.now();
    this.clock = settings.clock;
    this.#idleTimeoutMs = settings.idleTimeoutMs;
    this.transport = transport;
    this.#listener = listener;
    this.#heardAtMs = nowMs;
    this.port = new Port(transport);
    this.path = new Path(settings, nowMs, this.port.maxDatagramBytes, this.port.overheadBytes);
    this.outbox = new Outbox(this.path, settings.maxQueueBytes, listener);
    this.sender = new Sender(settings, this.port, this.path, this.outbox, this.counters);
    this.#reporter = new Reporter(this.port, this.counters);
    this.#inbox = new Inbox(listener.onMessage, nowMs);
    this.#alarm = new Alarm(settings.clock, () => this.#wake());
    for (const half of settings.receiverHalves) this.#reporter.receiverHalves.set(half.name, half);
  }

  start(): void {
    this.transport.listen({
      onDatagram: (datagram: Uint8Array): void => this.#wake(datagram),
      onWritable: (): void => {
        this.port.isBlocked = false;
        this.#sendingDueAtMs = -Infinity;
        this.#wake();
      },
      onClose: (error?: Error): void => {
        this.port.isClosed = true;
        const cause = error ?? (this.outbox.unsettledCount > 0 ? 'it closed with messages on their way' : undefined);
        this.close(cause === undefined ? undefined : blame('transport', 'the transport', cause));
      },
    });
    this.#wake();
  }

  setController(factory: ControllerFactory): void {
    checkController(factory);
    this.sender.setController(factory);
    const half = factory.receiver?.half;
    if (half && !this.#reporter.receiverHalves.has(half.name)) this.#reporter.receiverHalves.set(half.name, half);
  }

  /** Time stands still within a turn. */
  readClock(): void {
    if (this.#isInTurn) return;
    const nowMs = this.clock.now();
    this.path.nowMs = nowMs;
    const sleptMs = this.#alarm.sleptMs(nowMs, this.#idleTimeoutMs);
    if (sleptMs === 0) return;
    this.#heardAtMs += sleptMs;
    this.sender.onSlept();
  }

  /** For when the user has given the sending side a message or a controller. */
  turn(): void {
    this.#sendingDueAtMs = -Infinity;
    this.#runTurn();
  }

  close(error?: Error, reason?: string): void {
    if (this.isClosed) return;
    this.isClosed = true;
    this.#closeError = error;
    this.closeReason = reason;
    if (!this.#isInTurn) this.#shutDown();
  }

  #wake(datagram?: Uint8Array): void {
    if (this.isClosed) return;
    this.readClock();
    this.#runTurn(datagram);
  }

  #runTurn(datagram?: Uint8Array): void {
    if (this.#isInTurn) {
      if (datagram) this.#deferred.push(new Uint8Array(datagram));
      return;
    }
    if (this.isClosed) return;
    this.#isInTurn = true;
    try {
      let next = datagram;
      do {
        if (next) this.#receive(next);
        this.#poll();
        next = this.#deferred.shift();
      } while ((next || this.#sendingDueAtMs === -Infinity) && !this.isClosed);
      this.sender.observer?.onTurn();
    } catch (error) {
      this.close(error as Error);
    }
    this.#isInTurn = false;
    // A suspension shows only as a late timer, so there is one well before the timeout even when nothing can be sent.
    const idleCheckAtMs = Math.min(this.#heardAtMs + this.#idleTimeoutMs, this.path.nowMs + this.#idleTimeoutMs / 3);
    const dueAtMs = Math.min(this.#sendingDueAtMs, this.#reporter.wakeAtMs, idleCheckAtMs);
    if (this.isClosed) this.#shutDown();
    else this.#alarm.ringBy(dueAtMs, this.path.nowMs);
  }

  #receive(datagram: Uint8Array): void {
    const packet = decode(datagram);
    let discard: Discard | undefined;
    if (typeof packet === 'string') discard = packet;
    else if (packet.kind === 'data') discard = this.#receiveData(packet, datagram.length);
    else discard = this.#receiveFeedbackOrControl(packet);
    if (discard) this.counters.discarded[discard]++;
    else this.#heardAtMs = this.path.nowMs;
  }

  #receiveFeedbackOrControl(packet: Exclude<Packet, DataPacket>): Discard | undefined {
    if (packet.kind === 'feedback') {
      this.path.maxReorderMs = this.transport.maxReorderMs;
      this.path.isWindowLimited = this.transport.isWindowLimited;
      const discard = this.sender.onFeedback(packet);
      if (!discard) this.#sendingDueAtMs = -Infinity;
      return discard;
    }
    const { sharing } = this.outbox.context;
    if (packet.kind === 'sharing') return sharing ? sharing.offer.onPacket(packet.isAnswer) : 'unsupported';
    if (packet.kind === 'offer') return this.#reporter.onOffer(packet);
    if (packet.kind === 'answer') return this.sender.placement?.onAnswer(packet) ? undefined : 'duplicate';
    this.port.isClosed = true;
    this.close(undefined, packet.reason);
    return undefined;
  }

  #receiveData(packet: DataPacket, datagramBytes: number): Discard | undefined {
    const { nowMs } = this.path;
    const discard =
      this.#reporter.refusal(packet) ??
      (packet.piece && this.#inbox.accept(packet.piece, nowMs, this.outbox.context.sharing));
    if (discard === 'overLimit') this.#reporter.onRefused(datagramBytes, nowMs);
    if (discard) return discard;
    this.#reporter.onPacket(packet, datagramBytes, nowMs);
    this.sender.observer?.onPacketReceived(packet.number, datagramBytes + this.port.overheadBytes);
    this.counters.packetsReceived++;
    this.counters.bytesReceived += datagramBytes + this.port.overheadBytes;
    return undefined;
  }

  #poll(): void {
    const { nowMs } = this.path;
    if (nowMs >= this.#heardAtMs + this.#idleTimeoutMs) {
      throw new SessionError('idle', `the peer sent nothing for ${this.#idleTimeoutMs} ms (idleTimeoutMs)`);
    }
    this.#reporter.poll(nowMs);
    if (nowMs >= this.#sendingDueAtMs) this.#pollSending(nowMs);
  }

  #pollSending(nowMs: number): void {
    const { sender } = this;
    // A peer that talks but does not report gets twice as long as a silent one.
    const patienceMs = 2 * this.#idleTimeoutMs;
    if (nowMs >= sender.waitingSinceMs + patienceMs) {
      throw new SessionError('no-feedback', `the peer left packets unreported for ${patienceMs} ms`);
    }
    this.#sendingDueAtMs = Infinity;
    sender.poll();
    this.#listener.onPolled();
    // Unless a listener has just asked for another round.
    this.#sendingDueAtMs = Math.min(this.#sendingDueAtMs, sender.wakeAtMs, sender.waitingSinceMs + patienceMs);
    // Keepalives bring a quiet session here.
    this.#inbox.tidy(nowMs);
  }

  #shutDown(): void {
    this.#alarm.clear();
    try {
      try {
        // So that the peer learns the fate of the last messages that arrived.
        this.#reporter.flush(this.clock.now());
        const close = { kind: 'close', reason: this.closeReason } as const;
        for (let copy = 0; copy < CLOSE_COPIES; copy++) this.port.send(encodeControl(close));
      } finally {
        this.port.isClosed = true;
        this.transport.close();
      }
    } catch {
      // A transport that fails now has nothing left to carry, and must not hide why the session closed.
    }
    this.#inbox.clear();
    this.outbox.close();
    this.#listener.onClosed(this.#closeError);
  }
}
