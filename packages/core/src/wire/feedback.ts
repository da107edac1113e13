import { datagramArena } from '../util/arena.js';
import { MAX_VARINT, MAX_VARINT_BYTES, Reader, Writer } from './bytes.js';
import { ENVELOPE_BYTES, FEEDBACK, seal } from './envelope.js';

export const MAX_RUNS = 255;
export const MAX_ARRIVALS = 255;
export const MAX_RECEIVER_HALF_VALUES = 8;
/** Holds the fixed fields, and one run and one arrival of any size. */
export const MIN_FEEDBACK_BYTES = 24;

const MAX_FEEDBACK_BYTES = 1200;
const MAX_ARRIVAL_BYTES: number = 2 * MAX_VARINT_BYTES;
const RECEIVER_HALF_REPORT_BLOCK = 1;

export interface Arrival {
  /** How far its number lies below the report's `highest`. */
  readonly behind: number;
  /** How long before the report it arrived. */
  readonly agoTicks: number;
}

export interface ReceiverHalfReport {
  /** Of the offer that started the receiver half. */
  readonly epoch: number;
  readonly values: readonly number[];
}

export interface FeedbackPacket {
  readonly kind: 'feedback';
  /** By the receiver's clock. Only the low 32 bits travel. */
  readonly writtenAtTicks: number;
  /** A packet that arrived. Only the low 24 bits travel. */
  readonly highest: number;
  /** Lengths of runs from `highest` down: arrived, missing, arrived and so on. Nothing is said of what lies below. */
  readonly runs: readonly number[];
  /** Packets that arrived since the last report, the newest first. */
  readonly arrivals: readonly Arrival[];
  readonly receiverHalf: ReceiverHalfReport | undefined;
}

/** Never holds anything between calls. */
const scratch: Uint8Array = /* @__PURE__ */ new Uint8Array(MAX_FEEDBACK_BYTES);

/** What does not fit in `maxBytes` is left out, the oldest first, which leaves the rest true. */
export function encodeFeedback(report: FeedbackPacket, maxBytes: number): Uint8Array {
  const roomBytes = Math.min(maxBytes, MAX_FEEDBACK_BYTES);
  const blockBytes = report.receiverHalf ? 4 + 4 * report.receiverHalf.values.length : 0;
  const receiverHalf = roomBytes - blockBytes >= MIN_FEEDBACK_BYTES ? report.receiverHalf : undefined;
  const endOffset = receiverHalf ? roomBytes - blockBytes : roomBytes;

  const writer = new Writer(scratch, ENVELOPE_BYTES);
  writer.i32(report.writtenAtTicks);
  writer.u24(report.highest);
  const runsEndOffset = endOffset - 1 - (report.arrivals.length > 0 ? MAX_ARRIVAL_BYTES : 0);
  let runCount = 0;
  for (const run of report.runs) {
    if (runCount === MAX_RUNS || writer.offset + MAX_VARINT_BYTES > runsEndOffset) break;
    writer.varint(run);
    runCount++;
  }
  writeArrivals(writer, report.arrivals, endOffset);
  if (receiverHalf) {
    writer.u8(RECEIVER_HALF_REPORT_BLOCK);
    writer.u8(blockBytes - 2);
    writer.u8(receiverHalf.epoch);
    writer.floats(receiverHalf.values);
  }

  const datagram = datagramArena.take(writer.offset);
  for (let offset = ENVELOPE_BYTES; offset < datagram.length; offset++) datagram[offset] = scratch[offset] as number;
  return seal(datagram, FEEDBACK, runCount);
}

/** Each is the time back from the one before, whose low bit says that its number follows, not being the next down. */
function writeArrivals(writer: Writer, arrivals: readonly Arrival[], endOffset: number): void {
  const countOffset = writer.offset++;
  let count = 0;
  let expectedBehind = 0;
  let previousAgoTicks = 0;
  for (const { behind, agoTicks } of arrivals) {
    const gapField = 2 * (agoTicks - previousAgoTicks);
    if (count === MAX_ARRIVALS || writer.offset + MAX_ARRIVAL_BYTES > endOffset) break;
    if (gapField < 0 || gapField > MAX_VARINT || behind > MAX_VARINT) break;
    writer.varint(behind === expectedBehind ? gapField : gapField + 1);
    if (behind !== expectedBehind) writer.varint(behind);
    expectedBehind = behind + 1;
    previousAgoTicks = agoTicks;
    count++;
  }
  writer.bytes[countOffset] = count;
}

export function decodeFeedback(datagram: Uint8Array): FeedbackPacket | 'malformed' {
  const reader = new Reader(datagram, ENVELOPE_BYTES);
  const writtenAtTicks = reader.i32();
  const highest = reader.u24();
  // Most reports have one run and few arrivals, and an array that is pushed to takes room for seventeen.
  const runs = [reader.varint()];
  for (let left = datagram[1] as number; left > 1 && !reader.failed; left--) runs.push(reader.varint());

  const arrivalCount = reader.u8();
  if (arrivalCount > reader.remaining) return 'malformed';
  const arrivals = new Array<Arrival>(arrivalCount);
  let behind = -1;
  let agoTicks = 0;
  for (let index = 0; index < arrivalCount; index++) {
    const gapField = reader.varint();
    agoTicks += gapField >> 1;
    behind = gapField & 1 ? reader.varint() : behind + 1;
    arrivals[index] = { behind, agoTicks };
  }

  let receiverHalf: ReceiverHalfReport | undefined;
  while (reader.remaining > 0) {
    const blockType = reader.u8();
    const blockEnd = reader.u8() + reader.offset;
    if (blockType === RECEIVER_HALF_REPORT_BLOCK)
      receiverHalf = { epoch: reader.u8(), values: reader.floats(MAX_RECEIVER_HALF_VALUES) };
    if (reader.offset > blockEnd) return 'malformed';
    reader.offset = blockEnd;
  }
  if (reader.failed || reader.remaining < 0 || datagram[1] === 0 || runs.includes(0)) return 'malformed';
  return { kind: 'feedback', writtenAtTicks, highest, runs, arrivals, receiverHalf };
}
