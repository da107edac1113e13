import type { LinkConditions } from '../input/link-spec.js';
import { toMs, toShare } from '../input/units.js';
import { gaussian, type Random } from '../random.js';
import { type BlockCode, isBlockLost } from './block-fec.js';
import type { SegmentCapacity } from './capacity.js';
import { createLossModel, type LossModel } from './loss.js';
import { type Packet, PacketList } from './packet.js';

/** RFC 8868, 4.5.3: jitter is the size of a Gaussian draw, cut off at three deviations. */
const JITTER_DEVIATIONS = 3;
const DEFAULT_ATTEMPTS = 4;

/** What happens to a packet between the end of its transmission and its arrival. */
export class Medium {
  /** Supplies the delay and the loss where the conditions give none. */
  delayTrace: SegmentCapacity | undefined;
  lossTrace: SegmentCapacity | undefined;
  readonly #random: Record<'loss' | 'retry' | 'jitter' | 'reorder' | 'duplicate', Random>;
  #delayMs: number | undefined;
  #loses: LossModel | undefined;
  #retry: { rate: number; delayMs: number; attempts: number } | undefined;
  #jitter: { maxMs: number; uniform: boolean; reorders: boolean } | undefined;
  #reorder: { rate: number; delayMs: number } | undefined;
  #fec: BlockCode | undefined;
  #aggregationMs = 0;
  #duplicateRate = 0;
  #lastDueAtMs = -Infinity;
  readonly #inOrder = new PacketList();
  /** Packets that others may overtake, latest first. */
  readonly #stragglers: Packet[] = [];

  constructor(stream: (name: string) => Random) {
    this.#random = {
      loss: stream('loss'),
      retry: stream('retry'),
      jitter: stream('jitter'),
      reorder: stream('reorder'),
      duplicate: stream('duplicate'),
    };
  }

  /** `lossChanged` false keeps the loss model's state. */
  configure(conditions: LinkConditions, lossChanged: boolean): void {
    const { delay, loss, fec, retransmission, jitter, reorder, aggregation, duplicate } = conditions;
    this.#fec = fec ?? undefined;
    this.#delayMs = delay === undefined ? undefined : toMs(delay);
    if (lossChanged) this.#loses = loss === undefined ? undefined : createLossModel(loss, this.#random.loss);
    this.#retry = retransmission && {
      rate: toShare(retransmission.rate),
      delayMs: toMs(retransmission.delay),
      attempts: retransmission.attempts ?? DEFAULT_ATTEMPTS,
    };
    const jitterSpec = typeof jitter === 'string' ? { max: jitter } : jitter;
    this.#jitter = jitterSpec && {
      maxMs: toMs(jitterSpec.max),
      uniform: jitterSpec.distribution === 'uniform',
      reorders: jitterSpec.reorder === true,
    };
    this.#reorder = reorder && { rate: toShare(reorder.rate), delayMs: toMs(reorder.delay) };
    this.#aggregationMs = toMs(aggregation ?? '0ms');
    this.#duplicateRate = toShare(duplicate ?? 0);
  }

  delayAt(timeMs: number): number {
    return this.#delayMs ?? (this.delayTrace?.segmentAt(timeMs).rttMs ?? 0) / 2;
  }

  /** The next arrival, given that no packet will be carried before `nextSentAtMs`. It may be early, never late. */
  nextDueAtMs(nextSentAtMs: number): number {
    const inOrderMs = this.#inOrder.first?.dueAtMs ?? nextSentAtMs;
    const count = this.#stragglers.length;
    return count === 0 ? inOrderMs : Math.min(inOrderMs, (this.#stragglers[count - 1] as Packet).dueAtMs);
  }

  takeDue(nowMs: number): Packet | undefined {
    const first = this.#inOrder.first;
    if (this.#stragglers.length > 0) {
      const { dueAtMs } = this.#stragglers.at(-1) as Packet;
      if (dueAtMs <= nowMs && !(first && first.dueAtMs <= dueAtMs)) return this.#stragglers.pop();
    }
    return first && first.dueAtMs <= nowMs ? this.#inOrder.shift() : undefined;
  }

  /** Takes a packet whose transmission took `sendingMs` and ended at `sentAtMs`. False if it is lost. */
  carry(packet: Packet, sentAtMs: number, sendingMs: number): boolean {
    const isDamaged = this.#fec ? this.#isBlockLost(this.#fec, packet, sentAtMs) : this.#isLost(packet, sentAtMs);
    let dueAtMs = sentAtMs + this.delayAt(sentAtMs);
    if (this.#retry) dueAtMs += this.#drawRetriesMs(this.#retry);
    if (isDamaged || dueAtMs === Infinity) return false;

    let lateMs = 0;
    if (this.#jitter?.reorders) lateMs = this.#drawJitterMs(this.#jitter);
    // RFC 8868, 4.5.2: a packet that catches up with another follows it at the link's rate.
    else if (this.#jitter)
      dueAtMs = Math.max(dueAtMs + this.#drawJitterMs(this.#jitter), this.#lastDueAtMs + sendingMs);
    if (this.#reorder && this.#random.reorder() < this.#reorder.rate) lateMs += this.#reorder.delayMs;

    this.#lastDueAtMs = Math.max(dueAtMs, this.#lastDueAtMs);
    this.#hold(packet, lateMs);
    if (this.#duplicateRate > 0 && this.#random.duplicate() < this.#duplicateRate) this.#hold(packet.copy(), lateMs);
    return true;
  }

  #isBlockLost(code: BlockCode, packet: Packet, sentAtMs: number): boolean {
    return isBlockLost(code, () => this.#isLost(packet, sentAtMs));
  }

  #isLost(packet: Packet, sentAtMs: number): boolean {
    if (this.#loses) return this.#loses(packet, sentAtMs);
    const rate = this.lossTrace?.segmentAt(sentAtMs).lossRate;
    return rate !== undefined && this.#random.loss() < rate;
  }

  /** Infinity when every attempt fails. */
  #drawRetriesMs({ rate, delayMs, attempts }: { rate: number; delayMs: number; attempts: number }): number {
    for (let failures = 0; failures < attempts; failures++) {
      if (this.#random.retry() >= rate) return failures * delayMs;
    }
    return Infinity;
  }

  #drawJitterMs({ maxMs, uniform }: { maxMs: number; uniform: boolean }): number {
    const random = this.#random.jitter;
    return maxMs * (uniform ? random() : Math.min(1, Math.abs(gaussian(random)) / JITTER_DEVIATIONS));
  }

  #hold(packet: Packet, lateMs: number): void {
    const dueAtMs = this.#lastDueAtMs + lateMs;
    const burstMs = this.#aggregationMs;
    packet.dueAtMs = burstMs > 0 ? Math.ceil(dueAtMs / burstMs) * burstMs : dueAtMs;
    if (lateMs === 0) this.#inOrder.push(packet);
    else
      this.#stragglers.splice(this.#stragglers.findLastIndex((other) => other.dueAtMs > packet.dueAtMs) + 1, 0, packet);
  }
}
