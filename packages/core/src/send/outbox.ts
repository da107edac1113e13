import type { SentMessage } from '../api.js';
import { LossModel } from '../repair/loss-model.js';
import type { ChannelSettings } from '../settings.js';
import { Fifo } from '../util/fifo.js';
import { OutgoingMessage } from './outgoing-message.js';
import type { Path } from './path.js';
import { ReliableWindow } from './reliable-window.js';
import { type QueueContext, SendQueue } from './send-queue.js';
import type { PacketOutcomes, SentRecord } from './sent-record.js';

const FATE_HOLD_MS = 10;

export interface OutboxListener {
  onFate(message: SentMessage): void;
  onDrain(channelId: number, isAllDrained: boolean): void;
}

/** Every channel's queue, and whose turn it is: strict priority, then start-time fair queuing by weight. */
export class Outbox {
  readonly queues: SendQueue[] = [];
  readonly loss: LossModel = new LossModel();
  readonly context: QueueContext;
  /** Messages whose fate is yet to be announced. */
  unsettledCount = 0;
  readonly #queueById: SendQueue[] = [];
  readonly #listener: OutboxListener;
  #fatesHeldUntilMs: number = -Infinity;
  /** The channel whose turn the next piece takes, if that is not its own. */
  #lender: SendQueue | undefined;

  constructor(path: Path, maxQueueBytes: number, listener: OutboxListener) {
    this.#listener = listener;
    this.context = {
      path,
      loss: this.loss,
      sharing: undefined,
      maxQueueBytes,
      settled: new Fifo(),
      window: new ReliableWindow(),
    };
  }

  get wakeAtMs(): number {
    let atMs = this.context.settled.length > 0 ? this.#fatesHeldUntilMs : Infinity;
    for (const queue of this.queues) atMs = Math.min(atMs, queue.expiresAtMs);
    return atMs;
  }

  /** Opens a channel's queue, or gives it new settings. Either way the turns start level. */
  configure(id: number, settings: ChannelSettings): SendQueue {
    const queue = this.#queueById[id] ?? new SendQueue(id, settings, this.context);
    if (!this.#queueById[id]) this.queues.push(queue);
    this.#queueById[id] = queue;
    queue.settings = settings;
    for (const each of this.queues) each.virtualTime = 0;
    return queue;
  }

  queueOf(channelId: number): SendQueue {
    return this.#queueById[channelId] as SendQueue;
  }

  push(queue: SendQueue, bytes: Uint8Array, maxAgeMs: number): SentMessage {
    queue.makeRoom(bytes.length);
    const { repair } = queue.settings;
    const { nowMs } = this.context.path;
    const message = new OutgoingMessage(queue.id, bytes, nowMs, repair === 'reliable' ? Infinity : maxAgeMs, repair);
    queue.push(message);
    this.unsettledCount++;
    return message.receipt;
  }

  /** The message whose piece goes next. Fates and drains are announced here, where a listener may safely send. */
  next(): OutgoingMessage | undefined {
    for (;;) {
      let best: OutgoingMessage | undefined;
      let bestQueue: SendQueue | undefined;
      let drained: SendQueue | undefined;
      let inWindow: OutgoingMessage | undefined;
      for (const queue of this.queues) {
        if (!queue.isUsed) continue;
        const message = queue.front();
        if (queue.owesDrain && queue.isEmpty) drained = queue;
        if (message?.repair === 'reliable' && message.transfer) inWindow = message;
        if (message && (!bestQueue || goesBefore(queue, bestQueue))) {
          best = message;
          bestQueue = queue;
        }
      }
      if (this.context.settled.length > 0 && this.context.path.nowMs >= this.#fatesHeldUntilMs) {
        this.#announceFates();
      } else if (drained) {
        drained.owesDrain = false;
        this.#listener.onDrain(drained.id, !this.queues.some((queue) => queue.owesDrain));
      } else {
        // A channel that waits for the reliable window lends its turns to a message that holds it, or any channel of
        // a priority between the two could keep both waiting.
        const first = inWindow && this.context.window.firstInLine;
        const waiting = first && this.queueOf(first.channelId);
        this.#lender = waiting && goesBefore(waiting, bestQueue as SendQueue) ? waiting : undefined;
        return this.#lender ? inWindow : best;
      }
    }
  }

  /** No channel may lag behind the one that is served, or it would save up turns while it had nothing to send. */
  charge(sender: SendQueue, bytes: number): void {
    sender.counters.bytesSent += bytes;
    const served = this.#lender ?? sender;
    for (const queue of this.queues) {
      if (queue.settings.priority === served.settings.priority && queue.virtualTime < served.virtualTime) {
        queue.virtualTime = served.virtualTime;
      }
    }
    served.virtualTime += bytes / served.settings.weight;
  }

  onOutcomes(outcomes: PacketOutcomes): void {
    for (const record of outcomes.acked) this.#onAcked(record);
    for (const record of outcomes.recovered) this.#onAcked(record);
    for (const { transfer, pieceIndex } of outcomes.lost) {
      if (transfer?.isCurrent) this.queueOf(transfer.message.channelId).onLost(transfer, pieceIndex);
    }
    for (const { transfer } of outcomes.forgotten) {
      if (transfer?.isCurrent) this.queueOf(transfer.message.channelId).onForgotten(transfer);
    }
    this.loss.onFeedback(outcomes);
  }

  close(): void {
    for (const queue of this.queues) queue.close();
    this.#announceFates();
  }

  #onAcked({ transfer, pieceIndex }: SentRecord): void {
    if (transfer?.isCurrent) this.queueOf(transfer.message.channelId).onAcked(transfer, pieceIndex);
  }

  #announceFates(): void {
    const { settled, path } = this.context;
    for (let left = settled.length; left > 0; left--) {
      this.unsettledCount--;
      this.#listener.onFate(settled.shift() as SentMessage);
    }
    // A listener that resends into a full queue drops another message, and the turn would never end.
    if (settled.length > 0) this.#fatesHeldUntilMs = path.nowMs + FATE_HOLD_MS;
  }
}

function goesBefore(queue: SendQueue, other: SendQueue): boolean {
  const lead = queue.settings.priority - other.settings.priority;
  return lead === 0 ? queue.virtualTime < other.virtualTime : lead > 0;
}
