import { SessionError } from '../errors.js';
import { MAX_OVERLOOKED_PACKETS, MAX_TRACKED_PACKETS } from '../limits.js';
import { Fifo } from '../util/fifo.js';
import type { FeedbackPacket } from '../wire/feedback.js';
import { TICKS_PER_MS, unwrap24 } from '../wire/numbers.js';
import { LossThreshold } from './loss-threshold.js';
import type { Path } from './path.js';
import { type RecordKind, SentRecord } from './sent-record.js';

/** Browsers round their clocks, and two clocks differ in speed. */
const CLOCK_TOLERANCE_MS = 2;
const CLOCK_TOLERANCE_FACTOR = 1.01;
const MIN_WATCH_MS = 100;

/** What was learnt of data packets in one step. */
export class News {
  readonly acked: SentRecord[] = [];
  readonly lost: SentRecord[] = [];
  readonly recovered: SentRecord[] = [];
  /** Lost, and no longer watched for. */
  readonly forgotten: SentRecord[] = [];
  /** Anything was reported for the first time, if only a ping. */
  isProgress = false;
}

/** Matches feedback to the packets sent: RTT, bytes in flight and loss. Work is by the news, not by the window. */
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
  /** Below that, the records that are still unreported or missing, in order. */
  readonly #pending: Fifo<SentRecord> = new Fifo();
  #overlookedCount = 0;
  readonly #lost: Fifo<SentRecord> = new Fifo();
  #newestAcked: SentRecord | undefined;
  /** Arrival less sending time, clock offset and all, of the last packet whose arrival was timed. */
  #transitMs: number = Infinity;

  constructor(path: Path, firstNumber: number) {
    this.#path = path;
    this.threshold = new LossThreshold(path);
    this.nextNumber = this.#unreachedFrom = firstNumber;
  }

  /** How far back from the next packet the sender still needs news. */
  get unsettledCount(): number {
    return this.nextNumber - (this.#pending.at(0)?.number ?? this.#unreachedFrom);
  }

  get awaitsFeedback(): boolean {
    return this.#unreachedFrom < this.nextNumber || this.#overlookedCount > 0;
  }

  /** Since when the oldest packet that reports have passed over has waited. */
  get overlookedSinceMs(): number {
    const oldest = this.#pending.at(0);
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
  onReport(report: FeedbackPacket, writtenAtMs: number): News | undefined {
    const highest = unwrap24(report.highest, this.nextNumber);
    if (highest >= this.nextNumber) return undefined;
    const news = new News();
    this.#readArrivals(report, highest, writtenAtMs, news);

    const reached = this.#pending;
    for (; this.#unreachedFrom <= highest; this.#unreachedFrom++) {
      reached.push(this.#record(this.#unreachedFrom) as SentRecord);
    }
    // Runs are listed from the top and records from the bottom. Run -1 lies above the report, `runs.length` below.
    const { runs } = report;
    let run = runs.length;
    let runEnd = highest + 1;
    for (const length of runs) runEnd -= length;
    for (let index = 0; index < reached.length; index++) {
      const record = reached.at(index) as SentRecord;
      while (run >= 0 && record.number >= runEnd) runEnd += runs[--run] ?? 0;
      const isCovered = run >= 0 && run < runs.length;
      if (record.timed || (isCovered && run % 2 === 0)) {
        this.#acknowledge(record, writtenAtMs, news);
      } else if (isCovered && record.state === 'unreported') {
        record.state = record.kind === 'data' ? 'missing' : 'done';
        news.isProgress = true;
      }
    }
    this.#sweep(news);
    return news;
  }

  poll(): News | undefined {
    if (this.#path.nowMs < this.wakeAtMs) return undefined;
    const news = new News();
    this.#sweep(news);
    return news;
  }

  #record(number: number): SentRecord | undefined {
    return this.#records.at(number - this.nextNumber + this.#records.length);
  }

  #readArrivals(report: FeedbackPacket, highest: number, writtenAtMs: number, news: News): void {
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
        news.recovered.push(record);
      }
    }
    if (sampleMs !== undefined) this.#path.addRttSample(sampleMs);
    if (news.recovered.length > 1) news.recovered.sort((a, b) => a.number - b.number);
  }

  #acknowledge(record: SentRecord, writtenAtMs: number, news: News): void {
    // An optimistic ack (RFC 9000 §21.4).
    if (record.kind === 'skipped')
      throw new SessionError('protocol', 'the peer acknowledged a packet that was never sent');
    record.state = 'done';
    news.isProgress = true;
    if (record.kind === 'ping') return;
    if (!record.timed) record.arrivedAtMs = Math.min(record.sentAtMs + this.#transitMs, writtenAtMs);
    if (record.sequence > (this.#newestAcked?.sequence ?? -1)) this.#newestAcked = record;
    this.#path.bytesInFlight -= record.bytes;
    news.acked.push(record);
  }

  /** Declares losses, forgets old ones, and drops the records that are done with. */
  #sweep(news: News): void {
    const path = this.#path;
    const pending = this.#pending;
    this.wakeAtMs = Infinity;
    this.#overlookedCount = 0;
    for (let left = pending.length; left > 0; left--) {
      const record = pending.shift() as SentRecord;
      if (record.state === 'done') continue;
      const lostAtMs = record.state === 'missing' ? this.threshold.lostAtMs(record, this.#newestAcked) : Infinity;
      if (lostAtMs > path.nowMs) {
        pending.push(record);
        this.wakeAtMs = Math.min(this.wakeAtMs, lostAtMs);
        if (record.state === 'unreported') this.#overlookedCount++;
        continue;
      }
      record.state = 'lost';
      record.forgetAtMs = path.nowMs + Math.max(path.smoothedRttMs, MIN_WATCH_MS);
      path.bytesInFlight -= record.bytes;
      this.#lost.push(record);
      news.lost.push(record);
    }

    for (let record = this.#lost.at(0); record; record = this.#lost.at(0)) {
      const forgetAtMs = record.forgetAtMs as number;
      if (record.state === 'lost') {
        if (forgetAtMs > path.nowMs) {
          this.wakeAtMs = Math.min(this.wakeAtMs, forgetAtMs);
          break;
        }
        record.state = 'done';
        news.forgotten.push(record);
      }
      this.#lost.shift();
    }
    while (this.#records.at(0)?.state === 'done') this.#records.shift();
  }
}
