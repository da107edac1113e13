import type { QueueSpec } from '../../input/link-spec.js';
import { toMs } from '../../input/units.js';
import type { Packet } from '../packet.js';
import { DropTailQueue, type QueueContext } from './queue.js';

const MTU_BYTES = 1500;

/** Controlled Delay, RFC 8289. */
export class CodelQueue extends DropTailQueue {
  readonly #targetMs: number;
  readonly #intervalMs: number;
  /** When the delay will have been above the target for a whole interval; Infinity while it is below. */
  #persistentAtMs = Infinity;
  #dropping = false;
  #nextDropAtMs = -Infinity;
  #drops = 0;
  #dropsAtEntry = 0;

  constructor(spec: Extract<QueueSpec, { type: 'codel' }>, context: QueueContext) {
    super(spec, context);
    this.#targetMs = toMs(spec.target ?? '5ms');
    this.#intervalMs = toMs(spec.interval ?? '100ms');
  }

  override dequeue(nowMs: number): Packet | undefined {
    let packet = this.#take(nowMs);
    if (this.#dropping) {
      while (packet && nowMs >= this.#persistentAtMs && nowMs >= this.#nextDropAtMs) {
        this.context.drop(packet);
        this.#drops++;
        packet = this.#take(nowMs);
        if (nowMs >= this.#persistentAtMs) this.#nextDropAtMs += this.#intervalMs / Math.sqrt(this.#drops);
      }
      this.#dropping = nowMs >= this.#persistentAtMs;
    } else if (packet && nowMs >= this.#persistentAtMs) {
      this.context.drop(packet);
      packet = this.#take(nowMs);
      this.#startDropping(nowMs);
    }
    return packet;
  }

  #take(nowMs: number): Packet | undefined {
    const packet = super.dequeue(nowMs);
    if (!packet || nowMs - packet.queuedAtMs < this.#targetMs || this.bytes <= MTU_BYTES)
      this.#persistentAtMs = Infinity;
    else if (this.#persistentAtMs === Infinity) this.#persistentAtMs = nowMs + this.#intervalMs;
    return packet;
  }

  /** 5.5: soon after the last episode, resume at the drop rate that ended it. */
  #startDropping(nowMs: number): void {
    const lastDrops = this.#drops - this.#dropsAtEntry;
    this.#drops = lastDrops > 1 && nowMs - this.#nextDropAtMs < 16 * this.#intervalMs ? lastDrops : 1;
    this.#dropsAtEntry = this.#drops;
    this.#nextDropAtMs = nowMs + this.#intervalMs / Math.sqrt(this.#drops);
    this.#dropping = true;
  }
}
