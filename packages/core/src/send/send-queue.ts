import type { Fate, SentMessage } from '../api.js';
import { type ChannelCounters, zeroChannelCounters } from '../counters.js';
import { MAX_QUEUED_MESSAGES } from '../limits.js';
import type { LossModel } from '../repair/loss-model.js';
import type { ParitySharing } from '../repair/parity-sharing.js';
import { RepairPolicy } from '../repair/policy.js';
import type { ChannelSettings } from '../settings.js';
import { Fifo } from '../util/fifo.js';
import { expiresAtMs, mayRetransmit } from './deadline.js';
import type { OutgoingMessage } from './outgoing-message.js';
import type { Path } from './path.js';
import type { ReliableWindow } from './reliable-window.js';
import { pieceCount, Transfer } from './transfer.js';

/** What the queues of one session have in common. */
export interface QueueContext {
  readonly path: Path;
  readonly loss: LossModel;
  /** Set by `shareParity`. */
  sharing: ParitySharing | undefined;
  readonly maxQueueBytes: number;
  /** Messages whose fate is known and not yet announced. */
  readonly settled: Fifo<SentMessage>;
  readonly window: ReliableWindow;
}

/** One channel's messages, from `send` to their fate. */
export class SendQueue {
  readonly id: number;
  settings: ChannelSettings;
  queuedBytes = 0;
  desiredBitrate: number | undefined;
  readonly counters: ChannelCounters = zeroChannelCounters();
  /** Bytes sent over weight: among channels of one priority, the one with the least goes next. */
  virtualTime = 0;
  /** It has taken a message, so whether it is ordered can no longer change. */
  isUsed = false;
  /** It has taken a message since it last ran empty. */
  owesDrain = false;
  readonly #context: QueueContext;
  readonly #waiting: Fifo<OutgoingMessage> = new Fifo();
  readonly #repairs: Fifo<OutgoingMessage> = new Fifo();
  /** From the oldest message that has begun and has no fate. */
  readonly #begun: Fifo<OutgoingMessage> = new Fifo();
  readonly #repair: RepairPolicy;
  #nextNumber = 0;

  constructor(id: number, settings: ChannelSettings, context: QueueContext) {
    this.id = id;
    this.settings = settings;
    this.#context = context;
    this.#repair = new RepairPolicy(context.path, context.loss);
  }

  get isEmpty(): boolean {
    return this.#waiting.length === 0;
  }

  /** With a message that waits to be repaired, which a higher priority would otherwise leave no room for. */
  get backlogBytes(): number {
    return this.queuedBytes + (this.#repairs.at(0)?.bytes ?? 0);
  }

  get expiresAtMs(): number {
    const message = this.#waiting.at(0);
    return message ? expiresAtMs(message, this.#context.path) : Infinity;
  }

  /** Pushes out old messages if need be; or, where none may be lost, throws. */
  makeRoom(bytes: number): void {
    const { maxQueueBytes } = this.#context;
    const waiting = this.#waiting;
    while (!this.isEmpty && (this.queuedBytes + bytes > maxQueueBytes || waiting.length >= MAX_QUEUED_MESSAGES)) {
      if (this.settings.repair === 'reliable') {
        throw new RangeError(
          `reliable channel ${this.id} is full, with ${this.queuedBytes} bytes in ${waiting.length} messages; wait for "drain"`,
        );
      }
      // One that has begun is spared, or a queue that stays full would never get a whole message out.
      const hasBegun = waiting.at(0)?.transfer;
      if (hasBegun && waiting.length === 1) return;
      this.#settle((hasBegun ? waiting.shiftSecond() : waiting.shift()) as OutgoingMessage, 'dropped');
    }
  }

  push(message: OutgoingMessage): void {
    this.isUsed = this.owesDrain = true;
    this.#waiting.push(message);
    this.#addQueued(message.bytes);
  }

  /** Clears away what is done with or out of time, and gives the message whose piece goes next. Repairs go first. */
  front(): OutgoingMessage | undefined {
    const { path } = this.#context;
    let waiting = this.#waiting.at(0);
    for (; waiting; waiting = this.#waiting.at(0)) {
      if (!waiting.fate && path.nowMs > expiresAtMs(waiting, path)) this.#expire(waiting);
      if (this.#hasPiece(waiting)) break;
      this.#waiting.shift();
    }
    for (let repair = this.#repairs.at(0); repair; repair = this.#repairs.at(0)) {
      if (this.#hasPiece(repair)) return repair;
      this.#repairs.shift();
    }
    return waiting && this.#fitsWindow(waiting) ? waiting : undefined;
  }

  /** The front message's transfer, cut so that its next piece fits. Undefined if that left it nothing to send. */
  prepare(message: OutgoingMessage, maxDatagramBytes: number): Transfer | undefined {
    const transfer = message.transfer ?? this.#begin(message, maxDatagramBytes);
    const index = transfer.nextIndex();
    if (transfer.datagramBytes(index) <= maxDatagramBytes) return transfer;
    if (index < transfer.count)
      message.transfer = new Transfer(message, pieceCount(message.bytes, maxDatagramBytes, false), 0);
    else transfer.dropUnsentParity();
    return undefined;
  }

  /** Returns the payload that left the queue with it: none, for repair. */
  onSent(transfer: Transfer, index: number, bodyBytes: number): number {
    const { message } = transfer;
    const isFirstSending = !transfer.resends;
    const payloadBytes = isFirstSending && index < transfer.count ? Math.min(bodyBytes, message.unsentBytes) : 0;
    transfer.onSent();
    if (isFirstSending) message.sentAtMs = this.#context.path.nowMs;
    message.unsentBytes -= payloadBytes;
    this.#addQueued(-payloadBytes);
    if (message.repair === 'none' && transfer.nextIndex() < 0) message.releaseData();
    return payloadBytes;
  }

  onAcked(transfer: Transfer, index: number): void {
    transfer.onAcked(index);
    if (transfer.isDelivered) this.#settle(transfer.message, 'delivered');
    else this.#settleIfHopeless(transfer);
  }

  onLost(transfer: Transfer, index: number): void {
    const { message } = transfer;
    const { path } = this.#context;
    if (!transfer.onLost(index)) return;
    if (!mayRetransmit(message, path)) {
      message.isDamaged = true;
      return;
    }
    if (!transfer.resends) this.#repairs.push(message);
    transfer.resends ??= [];
    transfer.resends.push(index);
    if (this.#repair.resendsTwice(transfer)) transfer.resends.push(index);
  }

  onForgotten(transfer: Transfer): void {
    transfer.openPackets--;
    // The rest of a message that cannot be whole is not worth sending.
    if (transfer.message.isDamaged && transfer.sentCount < transfer.count) this.#settle(transfer.message, 'lost');
    else this.#settleIfHopeless(transfer);
  }

  close(): void {
    while (this.#begun.length > 0) this.#settle(this.#begun.at(0) as OutgoingMessage, 'closed');
    for (let message = this.#waiting.shift(); message; message = this.#waiting.shift()) this.#settle(message, 'closed');
    this.owesDrain = false;
  }

  #hasPiece(message: OutgoingMessage): boolean {
    const { transfer } = message;
    if (!transfer) return !message.fate;
    if (transfer.resends && !mayRetransmit(message, this.#context.path)) transfer.resends = undefined;
    this.#settleIfHopeless(transfer);
    return !message.fate && transfer.nextIndex() >= 0;
  }

  #fitsWindow(message: OutgoingMessage): boolean {
    if (message.repair !== 'reliable' || message.transfer) return true;
    return this.#context.window.admits(message, this.settings.priority);
  }

  #begin(message: OutgoingMessage, maxDatagramBytes: number): Transfer {
    message.number = this.#nextNumber++;
    message.transfer = this.#repair.cut(message, maxDatagramBytes, this.#context.sharing);
    this.#begun.push(message);
    if (message.repair === 'reliable') this.#context.window.take(message);
    return message.transfer;
  }

  /** A message that lacks only its parity may well arrive, so the feedback decides its fate. */
  #expire(message: OutgoingMessage): void {
    const { transfer } = message;
    if (!transfer || transfer.sentCount < transfer.count) {
      this.#settle(message, 'expired');
      return;
    }
    transfer.dropUnsentParity();
    transfer.resends = undefined;
    this.#settleIfHopeless(transfer);
  }

  #settleIfHopeless(transfer: Transfer): void {
    if (transfer.openPackets === 0 && transfer.nextIndex() < 0) this.#settle(transfer.message, 'lost');
  }

  #settle(message: OutgoingMessage, fate: Fate): void {
    if (message.fate) return;
    message.settle(fate);
    this.#addQueued(-message.unsentBytes);
    this.#context.settled.push(message.receipt);
    while (this.#begun.at(0)?.fate) {
      const oldest = this.#begun.shift() as OutgoingMessage;
      if (oldest.repair === 'reliable') this.#context.window.release(oldest);
    }
  }

  #addQueued(bytes: number): void {
    this.queuedBytes += bytes;
    this.#context.path.queuedBytes += bytes;
  }
}
