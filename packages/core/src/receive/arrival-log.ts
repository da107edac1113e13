import { MAX_ARRIVAL_RANGES, MAX_TRACKED_PACKETS } from '../limits.js';
import { type Range, RangeSet } from '../util/range-set.js';
import { MAX_VARINT } from '../wire/bytes.js';
import {
  type Arrival,
  type FeedbackPacket,
  MAX_ARRIVALS,
  MAX_RUNS,
  type ReceiverHalfReport,
} from '../wire/feedback.js';
import { TICKS_PER_MS, unwrap24 } from '../wire/numbers.js';

/** An ordinary report repeats this many ranges, so that its cost does not grow with the window. */
export const RECENT_RANGES = 16;

/**
 * Which packets have arrived, and when. A report repeats which until the sender says that it knows (Choi's report,
 * chapter 4), and gives the times once.
 */
export class ArrivalLog {
  /** Arrivals whose time is yet to be reported. */
  freshCount = 0;
  readonly #arrived: RangeSet = new RangeSet();
  /** The sender needs no more news of packets below this. */
  #floor: number = -Infinity;
  readonly #freshNumbers: number[] = [];
  readonly #freshTicks: number[] = [];

  /** The number that follows the highest so far. */
  get expected(): number {
    return this.#arrived.end;
  }

  /** True when an ordinary report no longer reaches down to what the sender waits for. */
  get hasBacklog(): boolean {
    return this.#openRanges() > RECENT_RANGES;
  }

  unwrap(truncated: number): number {
    return this.#arrived.end === -Infinity ? truncated : unwrap24(truncated, this.#arrived.end);
  }

  /** No sender gets this far from what has arrived: the packet is another session's. */
  isStray(number: number): boolean {
    return this.expected !== -Infinity && Math.abs(number - this.expected) > 2 * MAX_TRACKED_PACKETS;
  }

  has(number: number): boolean {
    return this.#arrived.has(number);
  }

  raiseFloor(floor: number): void {
    if (floor > this.#floor) this.#floor = floor;
  }

  /** Past the limit a packet that opens a gap is refused: forgetting an old range would report it as lost. */
  hasRoomFor(number: number): boolean {
    return number === this.#arrived.end || this.#openRanges() < MAX_ARRIVAL_RANGES;
  }

  add(number: number): void {
    this.#arrived.add(number);
    this.#arrived.trim(this.#floor);
  }

  /** Puts the packet's arrival time in the next report. `alone` drops the times noted before it. */
  noteTime(number: number, nowMs: number, alone: boolean): void {
    if (alone || this.freshCount === MAX_ARRIVALS) this.clearTimes();
    this.#freshNumbers[this.freshCount] = number;
    this.#freshTicks[this.freshCount++] = Math.round(nowMs * TICKS_PER_MS);
  }

  clearTimes(): void {
    this.freshCount = 0;
  }

  report(nowMs: number, receiverHalf: ReceiverHalfReport | undefined): FeedbackPacket {
    const highest = this.#arrived.end - 1;
    const writtenAtTicks = Math.round(nowMs * TICKS_PER_MS);
    const arrivals = new Array<Arrival>(this.freshCount);
    for (let index = 0; index < this.freshCount; index++) {
      arrivals[this.freshCount - 1 - index] = {
        behind: highest - (this.#freshNumbers[index] as number),
        agoTicks: writtenAtTicks - (this.#freshTicks[index] as number),
      };
    }
    const runs = this.#runs(this.#arrived.ranges.length - 1, RECENT_RANGES);
    return { kind: 'feedback', writtenAtTicks, highest, runs, arrivals, receiverHalf };
  }

  /** The oldest ranges that the sender waits for, as many as surely fit in `maxBytes`. */
  backlogReport(nowMs: number, maxBytes: number): FeedbackPacket {
    const { ranges } = this.#arrived;
    const rangeCount = Math.max(1, Math.min(MAX_RUNS >> 1, (maxBytes - 12) >> 3, this.#openRanges()));
    const top = Math.min(this.#arrived.indexAfter(this.#floor) + rangeCount, ranges.length) - 1;
    return {
      kind: 'feedback',
      writtenAtTicks: Math.round(nowMs * TICKS_PER_MS),
      highest: (ranges[top] as Range).end - 1,
      runs: this.#runs(top, rangeCount),
      arrivals: [],
      receiverHalf: undefined,
    };
  }

  #openRanges(): number {
    return this.#arrived.ranges.length - this.#arrived.indexAfter(this.#floor);
  }

  #runs(top: number, rangeCount: number): number[] {
    const { ranges } = this.#arrived;
    const { start: topStart, end: topEnd } = ranges[top] as Range;
    const floor = Math.max(Math.min(this.#floor, topEnd - 1), topEnd - MAX_VARINT);
    if (topStart <= floor) return [topEnd - floor];
    const runs: number[] = [];
    for (let index = top; index > top - rangeCount; index--) {
      const { start, end } = ranges[index] as Range;
      runs.push(end - Math.max(start, floor));
      if (start <= floor) break;
      const gapStart = index > 0 ? Math.max((ranges[index - 1] as Range).end, floor) : floor;
      runs.push(start - gapStart);
      if (gapStart === floor) break;
    }
    return runs;
  }
}
