import { type AckedPacket, clamp, type PathState } from '@paceline/core';
import { blend } from './blend.js';
import { BusyTime } from './busy-time.js';
import type { DelayEstimator } from './delay-estimator.js';
import { GRAIN_MS, MAX_EXTRAPOLATION, STEADY_GAIN } from './scales.js';
import type { SourcePattern } from './source-pattern.js';
import type { Tuning } from './tuning.js';

/** Flows that share a queue are steady only if each takes many loops to move: 600 ms at 30 frames a second. */
const STEADY_MEMORY_FRAMES = 18;
/** A little over 1 / STEADY_GAIN, the least that a paced frame can show. Above it, the link has no more to give. */
const FULL_BUSY_RATIO = 0.87;

/** What the link would carry for this flow: bytes, over the time for which the bottleneck was busy with them. */
export class CapacityEstimator {
  bytesPerMs: number;
  /** Bytes over all of the recent time, busy or not. */
  deliveredBytesPerMs = 0;
  /** From 0, on a full link that keeps its pace, to 1 on a link that has room, has narrowed or is rough. */
  responsiveness: number;
  readonly #tuning: Tuning;
  readonly #busyTime = new BusyTime();
  /** The busy time of recent packets, over what the estimate foretold. */
  #busyRatio = 0;
  #fullAtMs: number;
  #nextSequence = Infinity;

  /** `fullAtMs` is when the link was last known to be full. */
  constructor(bytesPerMs: number, fullAtMs: number, tuning: Tuning) {
    this.bytesPerMs = bytesPerMs;
    this.#fullAtMs = fullAtMs;
    this.#tuning = tuning;
    this.responsiveness = Number(fullAtMs === -Infinity);
  }

  /** For a packet that was overtaken, or whose arrival time was lost. */
  onUntimed(bytes: number, { recentMs }: SourcePattern): void {
    this.deliveredBytesPerMs += bytes / recentMs;
  }

  onProbePacket(packet: AckedPacket): void {
    this.#busyTime.skip(packet);
    this.#nextSequence = packet.sequence + 1;
  }

  /** Takes timed packets in the order of their sending. A source that ignores the target has no trains. */
  onPacket(packet: AckedPacket, delay: DelayEstimator, source: SourcePattern, isTrain: boolean, path: PathState): void {
    const { recentMs, frameMs } = source;
    const rate = this.bytesPerMs;
    // The packets in between were lost by chance, overtaken or not timed, and had their turn at the bottleneck too.
    const bytes = packet.bytes * (1 + clamp(packet.sequence - this.#nextSequence, 0, 2 * MAX_EXTRAPOLATION));
    this.#nextSequence = packet.sequence + 1;
    const serviceMs = bytes / rate;
    const guessMs = serviceMs / this.#firstPacketGain(packet, delay, isTrain);
    const busyMs = this.#busyTime.measure(packet, serviceMs, guessMs, 2 * frameMs + serviceMs, delay, isTrain);
    const { gapMs } = this.#busyTime;
    this.deliveredBytesPerMs = (this.deliveredBytesPerMs * recentMs + packet.bytes) / (recentMs + gapMs);
    this.#busyRatio = (this.#busyRatio * recentMs + busyMs) / (recentMs + serviceMs);

    // On a slow link either memory also spans a couple of packets, and a quick one must outlast the jitter.
    const packetsMs = (2 * path.maxPacketBytes) / rate;
    const steadyMs = STEADY_MEMORY_FRAMES * frameMs + 2 * delay.loopMs + packetsMs;
    const jitterMs = MAX_EXTRAPOLATION * delay.jitterMs * (1 - delay.roughness);
    const quickMs = this.#tuning.memoryLoops * (delay.loopMs + frameMs) + jitterMs + packetsMs;
    if (this.#busyRatio > FULL_BUSY_RATIO) this.#fullAtMs = path.nowMs;
    const room = (path.nowMs - this.#fullAtMs - delay.loopMs) / (STEADY_MEMORY_FRAMES * frameMs) - 1;
    const narrowing = (this.#busyRatio - STEADY_GAIN) / (STEADY_GAIN - 1);
    this.responsiveness = Math.min(Math.max(room, narrowing, delay.roughness), 1);

    const memoryMs = blend(steadyMs, quickMs, this.responsiveness);
    // A guess is no measurement, so it leads only a little beyond what is delivered. Probes do the rest.
    const lead = blend(this.#busyTime.wasGuessed ? STEADY_GAIN ** 2 : 2, MAX_EXTRAPOLATION, delay.roughness);
    const mostBytesPerMs = Math.max(rate, lead * this.deliveredBytesPerMs);
    // Guesses that may not raise the estimate would only wear it down, so then it takes a queue to lower it.
    const isThin = rate > MAX_EXTRAPOLATION * this.deliveredBytesPerMs && delay.roughness === 0;
    if (isThin && this.#busyTime.wasGuessed && delay.queueMs < delay.jitterMs) return;
    this.set(Math.min((rate * memoryMs + bytes) / (memoryMs + busyMs), mostBytesPerMs), path);
  }

  /** It may pass `maxBitrate`, so that headroom does not keep the target from reaching it. */
  set(bytesPerMs: number, { minBitrate, maxBitrate }: PathState): void {
    this.bytesPerMs = clamp(bytesPerMs, Math.max(minBitrate, 1) / 8000, (2 * maxBitrate) / 8000);
  }

  /** A frame of one packet has no other way up. Alone on a full link, a first packet that did not wait is no news. */
  #firstPacketGain({ appLimited }: AckedPacket, { waitMs, roughness }: DelayEstimator, isTrain: boolean): number {
    if (appLimited) return blend(STEADY_GAIN, this.#tuning.pacingGain / 2, this.responsiveness);
    const hasRoom = this.#busyRatio < (1 + FULL_BUSY_RATIO) / 2;
    return !isTrain || ((hasRoom || waitMs > GRAIN_MS) && roughness < 1) ? STEADY_GAIN : 1;
  }
}
