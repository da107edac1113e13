import type { QueueSpec } from '../../input/link-spec.js';
import { toBytes, toMs } from '../../input/units.js';
import type { Random } from '../../random.js';
import { type Packet, PacketList } from '../packet.js';

/** A queueing discipline. Every packet that it takes comes out of `dequeue` or goes to its context's `drop`. */
export interface Queue {
  /** What waits, without the packet being sent. */
  readonly bytes: number;
  enqueue(packet: Packet, nowMs: number): void;
  /** Called whenever the link falls free, even if nothing waits. */
  dequeue(nowMs: number): Packet | undefined;
}

export interface QueueContext {
  /** The link's typical rate, which may change. */
  readonly bitrate: number;
  readonly random: Random;
  drop(packet: Packet): void;
}

/** RFC 8867, 4.2. */
const DEFAULT_LIMIT = '300ms';

export type LimitSpec = Pick<QueueSpec, 'packets' | 'bytes' | 'time'>;
export type QueueLimit = { packets: number } | { bytes: number };

/** Whether there is room for a packet. */
export type Limit = (waiting: { readonly packets: number; readonly bytes: number }, packet: Packet) => boolean;

export function describeLimit({ packets, bytes, time = DEFAULT_LIMIT }: LimitSpec, bitrate: number): QueueLimit {
  if (packets !== undefined) return { packets };
  return { bytes: bytes === undefined ? (toMs(time) * bitrate) / 8000 : toBytes(bytes) };
}

/** An empty queue takes any packet, however small its limit. */
export function createLimit({ packets, bytes, time = DEFAULT_LIMIT }: LimitSpec, context: QueueContext): Limit {
  const maxPackets = packets ?? Infinity;
  const maxBytes = bytes === undefined ? Infinity : toBytes(bytes);
  const maxMs = packets === undefined && bytes === undefined ? toMs(time) : Infinity;
  return (waiting, packet): boolean => {
    if (waiting.packets === 0) return true;
    const total = waiting.bytes + packet.bytes;
    return waiting.packets < maxPackets && total <= maxBytes && total * 8000 <= maxMs * context.bitrate;
  };
}

/** Drop-tail, and the buffer of RED and CoDel. */
export class DropTailQueue implements Queue {
  protected readonly context: QueueContext;
  readonly #waiting = new PacketList();
  readonly #limit: Limit;

  constructor(spec: LimitSpec, context: QueueContext) {
    this.context = context;
    this.#limit = createLimit(spec, context);
  }

  get bytes(): number {
    return this.#waiting.bytes;
  }

  enqueue(packet: Packet, _nowMs: number): void {
    if (this.hasRoom(packet)) this.#waiting.push(packet);
    else this.context.drop(packet);
  }

  dequeue(_nowMs: number): Packet | undefined {
    return this.#waiting.shift();
  }

  protected hasRoom(packet: Packet): boolean {
    return this.#limit(this.#waiting, packet);
  }
}
