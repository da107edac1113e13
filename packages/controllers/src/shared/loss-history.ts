import { checkRange, clamp, type Feedback, type SentPacket } from '@paceline/core';
import { lossEventRateFor } from './equation.js';

const WEIGHTS = [1, 1, 1, 1, 0.8, 0.6, 0.4, 0.2];
/** Twice what is weighed, so that the history is still full after spurious events are taken back. */
const KEPT_INTERVALS = 16;
const LEAST_DISCOUNT = 0.25;

export interface LossHistoryOptions {
  /** RFC 5348 §5.5: a long spell without loss takes weight from the intervals before it. */
  readonly discounting?: boolean;
  /** RFC 4828 §3: in an interval of up to two RTTs every loss counts. */
  readonly countShortIntervals?: boolean;
}

/** The packets from the first loss of one event up to that of the next. */
interface Interval {
  readonly firstSequence: number;
  readonly startedAtMs: number;
  /** The general discount that its event folded into the older intervals. */
  readonly foldedDiscount: number;
  packets: number;
  losses: number;
  short: boolean;
  discount: number;
}

/** The loss event rate of RFC 5348 §5, worked out at the sender, where the send time of a lost packet is known. */
export class LossHistory {
  readonly #options: LossHistoryOptions;
  readonly #firstSequence: number;
  /** Newest first: the open interval, the closed ones, and for a while the seed. Empty before the first loss. */
  #intervals: Interval[] = [];
  #seed: Interval | undefined;
  #discount = 1;
  #averageInterval = Infinity;

  /** Packets before `firstSequence` were another controller's, and are left out. */
  constructor(firstSequence: number, options: LossHistoryOptions = {}) {
    this.#firstSequence = checkRange('firstSequence', firstSequence, -Infinity, Infinity);
    this.#options = options;
  }

  /** In packets. Infinity before the first loss. */
  get averageInterval(): number {
    return this.#averageInterval;
  }

  /** The same average without the interval that is still open, so it changes only at a loss. */
  get closedInterval(): number {
    return this.#intervals.length > 0 ? this.#weightedMean(1, 1) : Infinity;
  }

  get lossEventRate(): number {
    return 1 / this.#averageInterval;
  }

  /** Starts the history with no loss, as if the equation had been giving this window up to `sequence`. */
  seed(windowPackets: number, sequence: number): void {
    this.#plantSeed(windowPackets);
    this.#intervals.unshift(newInterval(sequence, -Infinity, 1));
    this.#average();
  }

  /**
   * Returns whether a loss event began. If it is the first, the interval before it is made up so that the
   * equation gives `seedWindowPackets` (§6.3.1).
   */
  update({ acked, lost, recovered }: Feedback, rttMs: number, seedWindowPackets: number): boolean {
    checkRange('rttMs', rttMs, 0, Infinity);
    checkRange('seedWindowPackets', seedWindowPackets, 0, Infinity);
    let began = false;
    for (const packet of recovered) this.#takeBack(packet);
    for (const packet of lost) {
      if (packet.sequence < this.#firstSequence) continue;
      if (this.#intervals.length === 0) this.#plantSeed(seedWindowPackets);
      if (this.#addLoss(packet, rttMs)) began = true;
    }
    const newest = acked.at(-1);
    if (newest) this.#extend(newest.sequence + 1, newest.sentAtMs, rttMs);
    this.#average();
    return began;
  }

  #plantSeed(windowPackets: number): void {
    const packets = 1 / lossEventRateFor(windowPackets);
    this.#seed = { ...newInterval(-Infinity, -Infinity, 1), packets, short: false };
    this.#intervals = [this.#seed];
  }

  #addLoss({ sequence, sentAtMs }: SentPacket, rttMs: number): boolean {
    const open = this.#intervals[0];
    if (!open) return false;
    if (sentAtMs <= open.startedAtMs + rttMs) {
      open.losses++;
      return false;
    }
    if (open !== this.#seed) {
      open.packets = Math.max(sequence - open.firstSequence, 1);
      open.short = sentAtMs - open.startedAtMs <= 2 * rttMs;
    }
    for (const older of this.#intervals) if (older !== open) older.discount *= this.#discount;
    this.#intervals.unshift({ ...newInterval(sequence, sentAtMs, this.#discount), losses: 1 });
    if (this.#intervals.length > KEPT_INTERVALS) this.#intervals.pop();
    this.#discount = 1;
    return true;
  }

  #extend(endSequence: number, atMs: number, rttMs: number): void {
    const open = this.#intervals[0];
    if (!open) return;
    open.packets = Math.max(open.packets, endSequence - open.firstSequence);
    if (atMs - open.startedAtMs > 2 * rttMs) open.short = false;
  }

  /** §5.1: a late packet fills its hole. An event with no hole left never happened. */
  #takeBack({ sequence }: SentPacket): void {
    const index = this.#intervals.findIndex((interval) => interval.firstSequence <= sequence);
    const interval = this.#intervals[index];
    const before = this.#intervals[index + 1];
    if (!interval || !before || interval.losses === 0) return;
    // An interval that began with no loss is the start of the history, not an event.
    if (--interval.losses > 0 || interval.startedAtMs === -Infinity) return;
    if (before === this.#seed) {
      if (index === 0) this.#intervals = [];
      return;
    }
    before.packets += interval.packets;
    before.short = false;
    for (const older of this.#intervals.slice(index + 2)) older.discount /= interval.foldedDiscount;
    this.#intervals.splice(index, 1);
  }

  /** §5.4: the open interval counts only if it raises the average. */
  #average(): void {
    const open = this.#intervals[0];
    if (!open) {
      this.#averageInterval = Infinity;
      return;
    }
    const closed = this.#weightedMean(1, 1);
    if (this.#options.discounting) {
      this.#discount = clamp((2 * closed) / open.packets, LEAST_DISCOUNT, 1);
    }
    const tooYoung = this.#options.countShortIntervals && open.short;
    this.#averageInterval = tooYoung ? closed : Math.max(closed, this.#weightedMean(0, this.#discount));
  }

  #weightedMean(from: 0 | 1, closedDiscount: number): number {
    let packets = 0;
    let weights = 0;
    const count = Math.min(this.#intervals.length - 1, WEIGHTS.length);
    for (let i = 0; i < count; i++) {
      const interval = this.#intervals[from + i] as Interval;
      const weight = (WEIGHTS[i] as number) * (from + i === 0 ? 1 : interval.discount * closedDiscount);
      const events = this.#options.countShortIntervals && interval.short ? Math.max(interval.losses, 1) : 1;
      packets += weight * Math.max(interval.packets / events, 1);
      weights += weight;
    }
    return packets / weights;
  }
}

function newInterval(firstSequence: number, startedAtMs: number, foldedDiscount: number): Interval {
  return { firstSequence, startedAtMs, foldedDiscount, packets: 1, losses: 0, short: true, discount: 1 };
}
