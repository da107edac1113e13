import { clamp } from '@paceline/core';

/** A frame's lateness is measured from the fastest of this many, so a queue that comes and goes is not jitter. */
const BASE_FRAMES = 15;
/** About five seconds. */
const MEMORY_FRAMES = 150;
const ON_TIME_SHARE = 0.9;
/** Where a little more delay has nearly all frames on time, it is taken. */
const NEARLY_ALL_SHARE = 0.98;
const LITTLE_MORE = 1.2;
const MAX_MORE_MS = 5;
/** A frame that misses its time by 150 ms makes a freeze. This leaves a margin. */
const MAX_MISS_MS = 140;
/** A frame that is later than this met a stall. To be ready for the next would cost every frame too much. */
const STALL_MS = 250;
/** Loss comes by chance, so a slow repair is as likely in this time as just after the last. A queue's spikes cluster. */
const REPAIR_MEMORY_MS = 30_000;
/** After a gap this long in the source's frames there is no rhythm to keep, and the next is shown at once. */
const PAUSE_MS = 150;
/** The delay changes by playing this much too fast or slow, which the eye does not see. */
const SLEW = 0.05;
/** When a queue drains, the picture follows it down at once to within this. */
const MAX_EXCESS_MS = 20;

/** What nearly all of these sorted times stay within. */
function usualMs(sortedMs: Float64Array): number {
  const quantileMs = (share: number): number => sortedMs[Math.floor(share * (sortedMs.length - 1))] as number;
  const mostMs = quantileMs(ON_TIME_SHARE);
  const moreMs = Math.min((LITTLE_MORE - 1) * (mostMs - quantileMs(0)), MAX_MORE_MS);
  return Math.min(mostMs + moreMs, quantileMs(NEARLY_ALL_SHARE));
}

/** Says when to play a frame: at the source's spacing, and just late enough for most frames to be there. */
export class Playout {
  readonly #minDelayMs: number;
  readonly #maxDelayMs: number;
  /** Ready time less timestamp, of recent frames. Two clocks are in it, so only differences mean anything. */
  #transitsMs: number[] = [];
  #latenessesMs: number[] = [];
  /** Those of the recent past that a delay can cover. */
  #slowRepairs: { atMs: number; lateMs: number }[] = [];
  #fastestMs = 0;
  #jitterMs = 0;
  /** Play time less timestamp. */
  #offsetMs: number | undefined;
  #playedAtMs = 0;
  #timestampMs = 0;

  constructor(minDelayMs: number, maxDelayMs: number) {
    this.#minDelayMs = minDelayMs;
    this.#maxDelayMs = maxDelayMs;
  }

  /** How long the fastest of recent frames would wait. */
  get delayMs(): number {
    return this.#offsetMs === undefined ? this.#minDelayMs : this.#offsetMs - this.#fastestMs;
  }

  /** No timestamp can hold a frame for longer than `maxDelayMs`. */
  playAtMs(timestampMs: number, readyAtMs: number): number {
    if (this.#offsetMs === undefined || this.#endsPause(timestampMs)) return readyAtMs + this.#minDelayMs;
    return Math.min(timestampMs + this.#offsetMs, readyAtMs + this.#maxDelayMs);
  }

  /** `repairRttMs` is the path's round trip, for a frame that was late for a repair. */
  onPlayed(timestampMs: number, readyAtMs: number, nowMs: number, repairRttMs = 0): void {
    const transitMs = readyAtMs - timestampMs;
    const isRising = transitMs > (this.#transitsMs.at(-1) ?? Infinity);
    if (this.#transitsMs.push(transitMs) > MEMORY_FRAMES) this.#transitsMs.shift();
    this.#fastestMs = Math.min(...this.#transitsMs.slice(-BASE_FRAMES));
    // Frames that waited behind a late one are the same spike, and it counts once.
    const lateMs = isRising ? transitMs - this.#fastestMs : 0;
    if (this.#latenessesMs.push(lateMs < STALL_MS ? lateMs : 0) > MEMORY_FRAMES) this.#latenessesMs.shift();
    this.#slowRepairs = this.#slowRepairs.filter(({ atMs }) => nowMs - atMs < REPAIR_MEMORY_MS);
    if (repairRttMs > 0) this.#onRepaired(lateMs, repairRttMs, nowMs);
    const slewMs = SLEW * (nowMs - this.#playedAtMs);
    const latenessesMs = Float64Array.from(this.#latenessesMs).sort();
    const spikeMs = this.#spikeDelayMs(latenessesMs);
    this.#jitterMs = Math.max(usualMs(latenessesMs), spikeMs, this.#jitterMs - slewMs);
    // A queue that rises takes the place of the jitter, and is not added to it.
    const usualTransitMs = usualMs(Float64Array.from(this.#transitsMs).sort());
    const ceilingMs = Math.max(usualTransitMs, this.#fastestMs + spikeMs, this.#offsetMs ?? -Infinity);
    const neededMs = Math.min(this.#fastestMs + this.#jitterMs, ceilingMs);
    const offsetMs = this.#endsPause(timestampMs) ? transitMs : (this.#offsetMs ?? neededMs);
    const leastMs = Math.min(offsetMs - slewMs, neededMs + MAX_EXCESS_MS);
    // It jumps up only as far as this frame was late, where the picture has paused already.
    const mostMs = Math.max(offsetMs + slewMs, transitMs);
    const delayMs = clamp(clamp(neededMs, leastMs, mostMs) - this.#fastestMs, this.#minDelayMs, this.#maxDelayMs);
    this.#offsetMs = this.#fastestMs + delayMs;
    this.#playedAtMs = nowMs;
    this.#timestampMs = timestampMs;
  }

  /** For timestamps of another clock. */
  clear(): void {
    this.#transitsMs = [];
    this.#latenessesMs = [];
    this.#slowRepairs = [];
    this.#jitterMs = 0;
    this.#offsetMs = undefined;
  }

  /** Earlier repairs are judged again, since a round trip that was measured behind a queue proves shorter later. */
  #onRepaired(lateMs: number, rttMs: number, nowMs: number): void {
    // Parity takes less than a round trip, and a repair that takes three was unlucky. Neither tells of the next.
    if (lateMs > Math.max(rttMs, MAX_MISS_MS) && lateMs < MAX_MISS_MS + this.#maxDelayMs) {
      this.#slowRepairs.push({ atMs: nowMs, lateMs });
    }
    this.#slowRepairs = this.#slowRepairs.filter((repair) => repair.lateMs < 3 * rttMs).slice(-MEMORY_FRAMES);
  }

  #endsPause(timestampMs: number): boolean {
    return timestampMs - this.#timestampMs > PAUSE_MS;
  }

  /** Enough for a spike that has come twice not to freeze the picture a third time. */
  #spikeDelayMs(sortedLatenessesMs: Float64Array): number {
    const sortedRepairsMs = this.#slowRepairs.map(({ lateMs }) => lateMs).sort((a, b) => a - b);
    return Math.max(sortedLatenessesMs.at(-2) ?? 0, sortedRepairsMs.at(-2) ?? 0, MAX_MISS_MS) - MAX_MISS_MS;
  }
}
