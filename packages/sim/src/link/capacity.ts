import type { Trace, TraceSegment } from '../input/trace-formats/types.js';

/** Capacity as a running total of bytes, so that the end of a transmission is found without stepping through time. */
export interface Capacity {
  /** What sizes a queue that is set by time. */
  readonly typicalBitrate: number;
  /** What could have been sent by `timeMs`. */
  bytesBy(timeMs: number): number;
  /** The earliest time by which `bytes` could have been sent; Infinity if never. */
  timeOf(bytes: number): number;
  bitrateAt(timeMs: number): number;
}

const BITS_PER_BYTE_MS = 8000;

export class ConstantCapacity implements Capacity {
  readonly typicalBitrate: number;
  readonly #bytesPerMs: number;

  constructor(bitrate: number) {
    this.typicalBitrate = bitrate;
    this.#bytesPerMs = bitrate / BITS_PER_BYTE_MS;
  }

  bytesBy(timeMs: number): number {
    return timeMs * this.#bytesPerMs;
  }

  timeOf(bytes: number): number {
    return this.#bytesPerMs > 0 ? bytes / this.#bytesPerMs : Infinity;
  }

  bitrateAt(): number {
    return this.typicalBitrate;
  }
}

/** How many of the sorted values are at most `limit`. */
function countUpTo(values: Float64Array, limit: number): number {
  let low = 0;
  let high = values.length;
  while (low < high) {
    const middle = (low + high) >>> 1;
    if ((values[middle] as number) <= limit) low = middle + 1;
    else high = middle;
  }
  return low;
}

const OPPORTUNITY_BYTES = 1500;
/** A rate means something only over many opportunities. */
const RATE_WINDOW_MS = 200;

/** mahimahi's model. A packet may span opportunities, and what an idle link leaves unused is gone. */
class OpportunityCapacity implements Capacity {
  readonly typicalBitrate: number;
  readonly #timesMs: Float64Array;
  readonly #loopMs: number;
  readonly #originMs: number;

  constructor(timesMs: Float64Array, originMs: number) {
    this.#timesMs = timesMs;
    this.#loopMs = timesMs.at(-1) as number;
    this.#originMs = originMs;
    this.typicalBitrate = (timesMs.length * OPPORTUNITY_BYTES * BITS_PER_BYTE_MS) / this.#loopMs;
  }

  bytesBy(timeMs: number): number {
    const elapsedMs = timeMs - this.#originMs;
    const loops = Math.floor(elapsedMs / this.#loopMs);
    const inLoop = countUpTo(this.#timesMs, elapsedMs - loops * this.#loopMs);
    return (loops * this.#timesMs.length + inLoop) * OPPORTUNITY_BYTES;
  }

  timeOf(bytes: number): number {
    const index = Math.max(0, Math.ceil(bytes / OPPORTUNITY_BYTES) - 1);
    const loops = Math.floor(index / this.#timesMs.length);
    return this.#originMs + loops * this.#loopMs + (this.#timesMs[index % this.#timesMs.length] as number);
  }

  bitrateAt(timeMs: number): number {
    const fromMs = Math.max(this.#originMs, timeMs - RATE_WINDOW_MS / 2);
    return ((this.bytesBy(fromMs + RATE_WINDOW_MS) - this.bytesBy(fromMs)) * BITS_PER_BYTE_MS) / RATE_WINDOW_MS;
  }
}

/** By time, and over the segments that carry anything. Recorded traces hold outliers that would swamp a mean. */
export function medianBitrate(segments: readonly TraceSegment[]): number {
  const sorted = segments.filter(({ bitrate }) => bitrate > 0).sort((a, b) => a.bitrate - b.bitrate);
  let leftMs = sorted.reduce((total, { durationMs }) => total + durationMs, 0) / 2;
  for (const { durationMs, bitrate } of sorted) {
    leftMs -= durationMs;
    if (leftMs <= 0) return bitrate;
  }
  return 0;
}

/** Far below a byte, far above rounding: keeps a packet that ends with a segment out of the outage after it. */
const SLACK_BYTES = 1e-4;

export class SegmentCapacity implements Capacity {
  readonly typicalBitrate: number;
  readonly #segments: readonly TraceSegment[];
  readonly #startsMs: Float64Array;
  readonly #startsBytes: Float64Array;
  readonly #originMs: number;
  #loopMs = 0;
  #loopBytes = 0;

  constructor({ segments, call }: Extract<Trace, { segments: unknown }>, originMs: number) {
    this.#segments = segments;
    this.#originMs = originMs;
    this.#startsMs = new Float64Array(segments.length);
    this.#startsBytes = new Float64Array(segments.length);
    segments.forEach(({ durationMs, bitrate }, index) => {
      this.#startsMs[index] = this.#loopMs;
      this.#startsBytes[index] = this.#loopBytes;
      this.#loopMs += durationMs;
      this.#loopBytes += (durationMs * bitrate) / BITS_PER_BYTE_MS;
    });
    // A recorded call has a segment for each burst, whose rate says little.
    this.typicalBitrate = call ? (this.#loopBytes * BITS_PER_BYTE_MS) / this.#loopMs : medianBitrate(segments);
  }

  segmentAt(timeMs: number): TraceSegment {
    const inLoopMs = Math.max(0, timeMs - this.#originMs) % this.#loopMs;
    return this.#segments[countUpTo(this.#startsMs, inLoopMs) - 1] as TraceSegment;
  }

  bytesBy(timeMs: number): number {
    const elapsedMs = timeMs - this.#originMs;
    const inLoopMs = elapsedMs % this.#loopMs;
    const index = countUpTo(this.#startsMs, inLoopMs) - 1;
    const inSegment = (inLoopMs - (this.#startsMs[index] as number)) * this.#bytesPerMs(index);
    return (
      Math.round((elapsedMs - inLoopMs) / this.#loopMs) * this.#loopBytes +
      (this.#startsBytes[index] as number) +
      inSegment
    );
  }

  timeOf(bytes: number): number {
    const total = Math.max(0, bytes - SLACK_BYTES);
    const inLoopBytes = total % this.#loopBytes;
    const index = countUpTo(this.#startsBytes, inLoopBytes) - 1;
    const inSegmentMs = (inLoopBytes - (this.#startsBytes[index] as number)) / this.#bytesPerMs(index);
    const loops = Math.round((total - inLoopBytes) / this.#loopBytes);
    return this.#originMs + loops * this.#loopMs + (this.#startsMs[index] as number) + inSegmentMs;
  }

  bitrateAt(timeMs: number): number {
    return this.segmentAt(timeMs).bitrate;
  }

  #bytesPerMs(index: number): number {
    return (this.#segments[index] as TraceSegment).bitrate / BITS_PER_BYTE_MS;
  }
}

/** Plays a trace from `originMs`. */
export function traceCapacity(trace: Trace, originMs: number): Capacity {
  return 'segments' in trace
    ? new SegmentCapacity(trace, originMs)
    : new OpportunityCapacity(trace.opportunitiesMs, originMs);
}
