import type { QueueSpec } from '../../input/link-schema.js';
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

/** Drop-tail, and the buffer of the other disciplines. */
export class DropTailQueue implements Queue {
  protected readonly context: QueueContext;
  readonly #waiting = new PacketList();
  readonly #maxPackets: number;
  readonly #maxBytes: number;
  readonly #maxMs: number;

  constructor({ packets, bytes, time }: QueueSpec, context: QueueContext) {
    this.context = context;
    this.#maxPackets = packets ?? Infinity;
    this.#maxBytes = bytes === undefined ? Infinity : toBytes(bytes);
    this.#maxMs = packets === undefined && bytes === undefined ? toMs(time ?? DEFAULT_LIMIT) : Infinity;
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

  /** An empty queue takes any packet, however small its limit. */
  protected hasRoom(packet: Packet): boolean {
    const { packets, bytes } = this.#waiting;
    if (packets === 0) return true;
    const total = bytes + packet.bytes;
    return packets < this.#maxPackets && total <= this.#maxBytes && total * 8000 <= this.#maxMs * this.context.bitrate;
  }
}
