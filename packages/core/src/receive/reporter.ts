import type { Discard } from '../api.js';
import type { Counters } from '../counters.js';
import { MAX_AMPLIFICATION } from '../limits.js';
import type { Port } from '../port.js';
import type { ReceiverHalfFactory } from '../receiver-half.js';
import { ReceiverHalfRunner } from '../receiver-half-runner.js';
import { encodeControl, type Offer } from '../wire/control.js';
import { type DataPacket, PING_BYTES } from '../wire/data.js';
import { encodeFeedback, type FeedbackPacket, MIN_FEEDBACK_BYTES } from '../wire/feedback.js';
import { ArrivalLog, RECENT_RANGES } from './arrival-log.js';

/** A gap that opens or fills is reported at once, but no sooner than this after the last report. */
export const URGENT_SPACING_MS = 4;
const MAX_HOLD_MS = 5000;
const MAX_CREDIT_BYTES = 4096;
/** An arrival takes two or three bytes, so a report is sent while its times still fit with room to spare. */
const BYTES_PER_ARRIVAL = 6;
const MAX_FRESH_ARRIVALS = 200;
const REPORTS_PER_BACKLOG_REPORT = 8;

/** Decides when the peer hears of its packets, and hosts the receiver half that it asks for. */
export class Reporter {
  /** The receiver halves that the peer may choose from. */
  readonly receiverHalves: Map<string, ReceiverHalfFactory> = new Map();
  readonly #log: ArrivalLog = new ArrivalLog();
  readonly #port: Port;
  readonly #counters: Counters;
  #dueAtMs: number = Infinity;
  #reportedAtMs: number = -Infinity;
  #creditBytes: number = MIN_FEEDBACK_BYTES;
  #freshGaps = 0;
  #reportsUntilBacklog = 0;
  #receiverHalf: ReceiverHalfRunner | undefined;
  #receiverHalfEpoch: number | undefined;
  #isReceiverHalfUnreported = false;
  #lastWasRoutine = false;

  constructor(port: Port, counters: Counters) {
    this.#port = port;
    this.#counters = counters;
  }

  get wakeAtMs(): number {
    return this.#port.writable ? this.#dueAtMs : Infinity;
  }

  /** Why the packet cannot be taken, if it cannot. */
  refusal(packet: DataPacket): Discard | undefined {
    const number = this.#log.unwrap(packet.number);
    if (this.#log.has(number)) return 'duplicate';
    if (this.#log.isStray(number)) return 'malformed';
    this.#log.raiseFloor(number - packet.unsettledCount);
    return this.#log.hasRoomFor(number) ? undefined : 'overLimit';
  }

  /** A packet that was refused for want of room still draws a report: only reports make room. */
  onRefused(datagramBytes: number, nowMs: number): void {
    if (this.#log.expected === -Infinity) return;
    this.#earn(datagramBytes);
    this.#reportsUntilBacklog = 0;
    this.#dueBy(Math.max(nowMs, this.#reportedAtMs + URGENT_SPACING_MS));
  }

  onPacket(packet: DataPacket, datagramBytes: number, nowMs: number): void {
    const log = this.#log;
    const number = log.unwrap(packet.number);
    const isLate = number < log.expected;
    const opensGap = number > log.expected;
    const half = packet.forReceiverHalf ? this.#receiverHalf : undefined;
    log.add(number);
    // Under a receiver half, the sender needs one time for its RTT, those of late packets to learn of reordering, and
    // those of padding to read its probes.
    const isRoutine = !!half && !isLate && !!packet.piece;
    log.noteTime(number, nowMs, isRoutine && this.#lastWasRoutine && log.freshCount === 1);
    this.#lastWasRoutine = isRoutine;
    this.#earn(datagramBytes);

    if (half) {
      const bytes = datagramBytes + this.#port.overheadBytes;
      half.onPacket({ sequence: number, bytes, arrivedAtMs: nowMs, rttMs: Math.max(1, packet.reportWithinMs) });
      this.#isReceiverHalfUnreported = true;
    }
    this.#dueBy(Math.min(half ? half.dueAtMs : nowMs + packet.reportWithinMs, nowMs + MAX_HOLD_MS));
    if (isLate || (opensGap && !half)) this.#dueBy(this.#reportedAtMs + URGENT_SPACING_MS);
    if (opensGap && ++this.#freshGaps >= RECENT_RANGES / 2) this.#dueBy(nowMs);
    if (log.freshCount >= Math.min(MAX_FRESH_ARRIVALS, this.#port.maxDatagramBytes / BYTES_PER_ARRIVAL))
      this.#dueBy(nowMs);
    if (datagramBytes === PING_BYTES) {
      this.#reportsUntilBacklog = 0;
      this.#dueBy(nowMs);
    }
  }

  onOffer(offer: Offer): Discard | undefined {
    const epochsAhead =
      this.#receiverHalfEpoch === undefined ? 1 : ((offer.epoch - this.#receiverHalfEpoch) << 24) >> 24;
    if (epochsAhead < 0) return 'duplicate';
    if (epochsAhead > 0) {
      const factory = this.receiverHalves.get(offer.name);
      this.#receiverHalfEpoch = offer.epoch;
      this.#isReceiverHalfUnreported = false;
      try {
        this.#receiverHalf = factory && new ReceiverHalfRunner(factory, offer.start);
      } catch {
        // The receiver half refuses the peer's settings, which is the peer's fault and not this session's.
        this.#receiverHalf = undefined;
      }
    }
    this.#port.send(encodeControl({ kind: 'answer', epoch: offer.epoch, accepted: !!this.#receiverHalf }));
    return epochsAhead === 0 ? 'duplicate' : undefined;
  }

  /** Sends what is held, if anything is. */
  flush(nowMs: number): void {
    if (this.#dueAtMs === Infinity) return;
    this.#dueBy(nowMs);
    this.poll(nowMs);
  }

  poll(nowMs: number): void {
    if (nowMs < this.wakeAtMs) return;
    const values = this.#isReceiverHalfUnreported ? this.#receiverHalf?.report(nowMs) : undefined;
    if (!this.#send(this.#log.report(nowMs, values && { epoch: this.#receiverHalfEpoch ?? 0, values }))) return;
    this.#log.clearTimes();
    this.#isReceiverHalfUnreported = false;
    this.#freshGaps = 0;
    this.#reportedAtMs = nowMs;
    this.#dueAtMs = Infinity;
    if (--this.#reportsUntilBacklog > 0 || this.#creditBytes < MIN_FEEDBACK_BYTES) return;
    this.#reportsUntilBacklog = REPORTS_PER_BACKLOG_REPORT;
    if (this.#log.hasBacklog) this.#send(this.#log.backlogReport(nowMs, this.#roomBytes()));
  }

  #dueBy(atMs: number): void {
    if (atMs < this.#dueAtMs) this.#dueAtMs = atMs;
  }

  /** Even a ping earns the smallest report. */
  #earn(datagramBytes: number): void {
    this.#creditBytes = Math.min(this.#creditBytes + MAX_AMPLIFICATION * datagramBytes, MAX_CREDIT_BYTES);
  }

  #roomBytes(): number {
    return Math.min(this.#creditBytes, this.#port.maxDatagramBytes);
  }

  #send(report: FeedbackPacket): boolean {
    const datagram = encodeFeedback(report, this.#roomBytes());
    if (!this.#port.send(datagram)) return false;
    this.#creditBytes -= datagram.length;
    this.#counters.feedbackBytesSent += datagram.length + this.#port.overheadBytes;
    return true;
  }
}
