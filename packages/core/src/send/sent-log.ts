import { SessionError } from '../errors.js';
import { MAX_OVERLOOKED_PACKETS, MAX_TRACKED_PACKETS } from '../limits.js';
import { Fifo } from '../util/fifo.js';
import { RangeSet } from '../util/range-set.js';
import type { FeedbackPacket } from '../wire/feedback.js';
import { TICKS_PER_MS, unwrap24 } from '../wire/numbers.js';
import { LossThreshold } from './loss-threshold.js';
import type { Path } from './path.js';
import { PacketOutcomes, type RecordKind, type RecordState, SentRecord } from './sent-record.js';

/** Browsers round their clocks, and two clocks differ in speed. */
const CLOCK_TOLERANCE_MS = 2;
const CLOCK_TOLERANCE_FACTOR = 1.01;
const MIN_WATCH_MS = 100;

function putInOrder(records: SentRecord[]): void {
  if (records.length > 1) records.sort((a, b) => a.number - b.number);
}

/**
 * Matches feedback to the packets sent: RTT, bytes in flight and loss. A report costs a search for each of its runs
 * and a step for each packet whose state it changes, however many others are pending.
 */
export class SentLog {
  readonly threshold: LossThreshold;
  nextNumber: number;
  /** When `poll` next has something to do. */
  wakeAtMs: number = Infinity;
  /** Packets sent before this give no RTT sample: the process slept while they flew. */
  rttValidFromMs: number = -Infinity;
  readonly #path: Path;
  readonly #records: Fifo<SentRecord> = new Fifo();
  /** No report has reached this far up. */
  #unreachedFrom: number;
  /** The numbers that a report has called arrived or missing, and of those the ones that need no further report. */
  readonly #reported: RangeSet = new RangeSet();
  readonly #settled: RangeSet = new RangeSet();
  #oldestUnsettled: number;
  /** In the order reported, which is that of sending unless feedback was lost. */
  readonly #missing: Fifo<SentRecord> = new Fifo();
  /** Of the numbers below `#unreachedFrom`, those that no report has covered. */
  #overlookedCount = 0;
  readonly #lost: Fifo<SentRecord> = new Fifo();
  #newestAcked: SentRecord | undefined;
  /** Arrival less sending time, clock offset and all, of the last packet whose arrival was timed. */
  #transitMs: number = Infinity;

  constructor(path: Path, firstNumber: number) {
    this.#path = path;
    this.threshold = new LossThreshold(path);
    this.nextNumber = this.#unreachedFrom = this.#oldestUnsettled = firstNumber;
  }

  /** How far back from the next packet the sender still needs a report. */
  get unsettledCount(): number {
    return this.nextNumber - this.#oldestUnsettled;
  }

  get awaitsFeedback(): boolean {
    return this.#unreachedFrom < this.nextNumber || this.#overlookedCount > 0;
  }

  /** Since when the oldest packet that reports have passed over has waited. */
  get overlookedSinceMs(): number {
    const oldest = this.#overlookedCount > 0 ? this.#record(this.#oldestUnsettled) : undefined;
    return oldest?.state === 'unreported' ? Math.max(oldest.sentAtMs, this.rttValidFromMs) : Infinity;
  }

  get isFull(): boolean {
    return this.#records.length >= MAX_TRACKED_PACKETS || this.#overlookedCount >= MAX_OVERLOOKED_PACKETS;
  }

  add(kind: RecordKind): SentRecord {
    const record = new SentRecord(kind, this.nextNumber++, this.#path.nowMs);
    this.#records.push(record);
    return record;
  }

  /** Undefined if the report is of a packet that is yet to be sent. */
  onReport(report: FeedbackPacket, writtenAtMs: number): PacketOutcomes | undefined {
    const highest = unwrap24(report.highest, this.nextNumber);
    if (highest >= this.nextNumber) return undefined;
    const outcomes = new PacketOutcomes();
    this.#readArrivals(report, highest, writtenAtMs, outcomes);
    this.#overlookedCount += Math.max(0, highest + 1 - this.#unreachedFrom);
    this.#unreachedFrom = Math.max(this.#unreachedFrom, highest + 1);
    this.#readRuns(report.runs, highest, writtenAtMs, outcomes);
    // An arrival time acknowledges its packet, even one that the runs do not reach.
    for (const { behind } of report.arrivals) {
      const record = this.#record(highest - behind);
      if (record?.timed && record.state !== 'done') this.#acknowledge(record, writtenAtMs, outcomes);
    }
    this.#sweep(outcomes);
    return outcomes;
  }

  poll(): PacketOutcomes | undefined {
    if (this.#path.nowMs < this.wakeAtMs) return undefined;
    const outcomes = new PacketOutcomes();
    this.#sweep(outcomes);
    return outcomes;
  }

  #record(number: number): SentRecord | undefined {
    return this.#records.at(number - this.nextNumber + this.#records.length);
  }

  #readArrivals(report: FeedbackPacket, highest: number, writtenAtMs: number, outcomes: PacketOutcomes): void {
    const { nowMs } = this.#path;
    let overtaker = this.#newestAcked;
    let sampleMs: number | undefined;
    for (let index = report.arrivals.length - 1; index >= 0; index--) {
      const { behind, agoTicks } = report.arrivals[index] as FeedbackPacket['arrivals'][number];
      const record = this.#record(highest - behind);
      if (!record || record.state === 'done' || record.timed) continue;
      const heldMs = agoTicks / TICKS_PER_MS;
      const elapsedMs = nowMs - record.sentAtMs;
      // It cannot have arrived before it left.
      if (heldMs > elapsedMs * CLOCK_TOLERANCE_FACTOR + CLOCK_TOLERANCE_MS) continue;
      record.timed = true;
      record.arrivedAtMs = writtenAtMs - heldMs;
      const transitMs = record.arrivedAtMs - record.sentAtMs;
      if (overtaker && overtaker.number > record.number) {
        this.threshold.onReordered(transitMs - (overtaker.arrivedAtMs - overtaker.sentAtMs));
      } else {
        overtaker = record;
        this.#transitMs = transitMs;
        if (record.sentAtMs >= this.rttValidFromMs) sampleMs = elapsedMs - heldMs;
      }
      if (record.state === 'lost') {
        record.state = 'done';
        outcomes.recovered.push(record);
      }
    }
    if (sampleMs !== undefined) this.#path.addRttSample(sampleMs);
  }

  /** Runs are listed from the top, and read here from the bottom. */
  #readRuns(runs: readonly number[], highest: number, writtenAtMs: number, outcomes: PacketOutcomes): void {
    let end = highest + 1;
    for (const length of runs) end -= length;
    for (let run = runs.length - 1; run >= 0; run--) {
      const hasArrived = run % 2 === 0;
      const known = hasArrived ? this.#settled : this.#reported;
      let number = known.nextAbsent(Math.max(end, this.#oldestUnsettled));
      for (end += runs[run] as number; number < end; number = known.nextAbsent(number + 1)) {
        const record = this.#record(number) as SentRecord;
        outcomes.isProgress = true;
        if (hasArrived) this.#acknowledge(record, writtenAtMs, outcomes);
        else this.#setState(record, record.kind === 'data' ? 'missing' : 'done');
      }
    }
  }

  /** For a record that is unreported or missing. */
  #setState(record: SentRecord, state: RecordState): void {
    if (record.state === 'unreported') {
      this.#reported.add(record.number);
      this.#overlookedCount--;
    }
    record.state = state;
    if (state === 'missing') this.#missing.push(record);
    else this.#settled.add(record.number);
  }

  #acknowledge(record: SentRecord, writtenAtMs: number, outcomes: PacketOutcomes): void {
    // An optimistic ack (RFC 9000 §21.4).
    if (record.kind === 'skipped')
      throw new SessionError('protocol', 'the peer acknowledged a packet that was never sent');
    this.#setState(record, 'done');
    outcomes.isProgress = true;
    if (record.kind === 'ping') return;
    if (!record.timed) record.arrivedAtMs = Math.min(record.sentAtMs + this.#transitMs, writtenAtMs);
    if (record.sequence > (this.#newestAcked?.sequence ?? -1)) this.#newestAcked = record;
    this.#path.bytesInFlight -= record.bytes;
    outcomes.acked.push(record);
  }

  /** Declares losses, forgets old ones, and drops the records that are done with. */
  #sweep(outcomes: PacketOutcomes): void {
    const path = this.#path;
    this.wakeAtMs = Infinity;
    for (let record = this.#missing.at(0); record; record = this.#missing.at(0)) {
      if (record.state === 'missing') {
        const lostAtMs = this.threshold.lostAtMs(record, this.#newestAcked);
        if (lostAtMs > path.nowMs) {
          this.wakeAtMs = lostAtMs;
          break;
        }
        this.#setState(record, 'lost');
        record.forgetAtMs = path.nowMs + Math.max(path.smoothedRttMs, MIN_WATCH_MS);
        path.bytesInFlight -= record.bytes;
        this.#lost.push(record);
        outcomes.lost.push(record);
      }
      this.#missing.shift();
    }

    for (let record = this.#lost.at(0); record; record = this.#lost.at(0)) {
      const forgetAtMs = record.forgetAtMs as number;
      if (record.state === 'lost') {
        if (forgetAtMs > path.nowMs) {
          this.wakeAtMs = Math.min(this.wakeAtMs, forgetAtMs);
          break;
        }
        record.state = 'done';
        outcomes.forgotten.push(record);
      }
      this.#lost.shift();
    }
    while (this.#records.at(0)?.state === 'done') this.#records.shift();
    this.#oldestUnsettled = this.#settled.nextAbsent(this.#oldestUnsettled);
    putInOrder(outcomes.acked);
    putInOrder(outcomes.lost);
    putInOrder(outcomes.recovered);
  }
}
