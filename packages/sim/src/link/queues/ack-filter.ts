import { toMs, toShare } from '../../input/units.js';
import type { Packet, Route } from '../packet.js';
import { FlowQueues } from './flow-queues.js';
import { createLimit, type Limit, type LimitSpec, type Queue, type QueueContext } from './queue.js';

// Barakat, chapter 8. A TCP ACK says all that its flow's earlier ACKs did, so a queue before a narrow return path may
// erase those. Other packets, a session's feedback among them, are queued like any others and never erased.

export interface AckFilterSpec extends LimitSpec {
  /** δ: how many of a flow's ACKs may wait. */
  readonly threshold?: number;
}

export interface DelayedAckFilterSpec extends LimitSpec {
  readonly window?: string;
  readonly utilization?: string | number;
  readonly perFlow?: boolean;
  readonly roundRobin?: boolean;
}

/** 8.1.3: an ACK that finds `threshold` of its flow's waiting takes the place of the newest. Drop-tail when full. */
export class AckFilterQueue implements Queue {
  readonly #waiting = new FlowQueues(false);
  readonly #context: QueueContext;
  readonly #hasRoom: Limit;
  readonly #threshold: number;

  constructor(spec: AckFilterSpec, context: QueueContext) {
    this.#context = context;
    this.#hasRoom = createLimit(spec, context);
    this.#threshold = spec.threshold ?? 1;
  }

  get bytes(): number {
    return this.#waiting.bytes;
  }

  enqueue(packet: Packet): void {
    if (packet.route.carriesAcks && this.#waiting.lengthOf(packet.route) >= this.#threshold) {
      for (const erased of this.#waiting.replaceFrom(this.#threshold - 1, packet)) this.#context.drop(erased);
    } else if (this.#hasRoom(this.#waiting, packet)) this.#waiting.push(packet);
    else this.#context.drop(packet);
  }

  dequeue(): Packet | undefined {
    return this.#waiting.shift();
  }
}

/** A flow is forgotten once its rate amounts to less than this in a window: a quarter of an ACK. */
const IDLE_BYTES = 10;

/** 8.2 and 8.3: lets ACKs wait until they fill the link, or their flow's share of it, and then keeps one a flow. */
export class DelayedAckFilterQueue implements Queue {
  readonly #waiting: FlowQueues;
  readonly #context: QueueContext;
  readonly #hasRoom: Limit;
  readonly #windowMs: number;
  readonly #utilization: number;
  readonly #perFlow: boolean;
  /** Each active flow's rate out of the queue, as the bytes that it would send in a window. */
  readonly #windowBytes = new Map<Route, number>();
  #totalWindowBytes = 0;
  #lastSentAtMs = -Infinity;

  constructor(spec: DelayedAckFilterSpec, context: QueueContext) {
    this.#context = context;
    this.#hasRoom = createLimit(spec, context);
    this.#windowMs = toMs(spec.window ?? '200ms');
    this.#utilization = toShare(spec.utilization ?? 0.9);
    this.#perFlow = spec.perFlow ?? true;
    this.#waiting = new FlowQueues(spec.roundRobin ?? this.#perFlow);
  }

  get bytes(): number {
    return this.#waiting.bytes;
  }

  enqueue(packet: Packet): void {
    const { route } = packet;
    if (!this.#windowBytes.has(route)) this.#windowBytes.set(route, 0);
    const isFiltered = this.#isFiltered(route);
    if (isFiltered && route.carriesAcks && this.#waiting.lengthOf(route) > 0) {
      for (const erased of this.#waiting.replaceFrom(0, packet)) this.#context.drop(erased);
    } else if (isFiltered && !this.#perFlow && !this.#hasRoom(this.#waiting, packet)) {
      this.#context.drop(packet);
    } else {
      // 8.3.2: room is made at the cost of the fastest flow or, where rates are not kept, of the longest line.
      const blame = (flow: Route): number => (this.#perFlow ? this.#rateOf(flow) : this.#waiting.lengthOf(flow));
      while (!this.#hasRoom(this.#waiting, packet)) this.#context.drop(this.#waiting.shiftHighest(blame));
      this.#waiting.push(packet);
    }
  }

  dequeue(nowMs: number): Packet | undefined {
    const packet = this.#waiting.shift();
    if (packet) this.#measure(packet, nowMs);
    return packet;
  }

  #rateOf(flow: Route): number {
    return this.#windowBytes.get(flow) ?? 0;
  }

  #isFiltered(flow: Route): boolean {
    const fullBytes = (this.#utilization * this.#context.bitrate * this.#windowMs) / 8000;
    if (this.#perFlow) return this.#rateOf(flow) > fullBytes / this.#windowBytes.size;
    return this.#totalWindowBytes > fullBytes;
  }

  /** The time sliding window of 8.2.1, for the link and for every flow. */
  #measure(packet: Packet, nowMs: number): void {
    const kept = this.#windowMs / (nowMs - this.#lastSentAtMs + this.#windowMs);
    this.#lastSentAtMs = nowMs;
    this.#totalWindowBytes = (this.#totalWindowBytes + packet.bytes) * kept;
    for (const [flow, before] of this.#windowBytes) {
      const isSender = flow === packet.route;
      const bytes = (before + (isSender ? packet.bytes : 0)) * kept;
      if (bytes < IDLE_BYTES && !isSender && this.#waiting.lengthOf(flow) === 0) this.#windowBytes.delete(flow);
      else this.#windowBytes.set(flow, bytes);
    }
  }
}
