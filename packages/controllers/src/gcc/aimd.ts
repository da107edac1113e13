import { clamp, type PathState } from '@paceline/core';
import { withinLimits } from '../shared/rate-limits.js';
import type { Usage } from './overuse-detector.js';

// §5.5.
const BETA = 0.85;
const GROWTH_PER_SECOND = 1.08;
const MAX_OVER_ACKED = 1.5;
const FPS = 30;
const DETECTOR_DELAY_MS = 100;
const CAPACITY_GAIN = 0.05;
// libwebrtc's.
const MIN_INCREASE_BITRATE_PER_SECOND = 4000;
const ACKED_MARGIN_BITRATE = 10_000;
const MIN_DECREASE_INTERVAL_MS = 10;
const MAX_DECREASE_INTERVAL_MS = 200;
/** Bounds on the capacity's variance over its mean. At 500 kbit/s they are deviations of 14 and 35 kbit/s. */
const MIN_DISPERSION_BITRATE = 400;
const MAX_DISPERSION_BITRATE = 2500;

/** The rate control of §5.5: the delay-based estimate, A_hat. */
export class Aimd {
  bitrate: number;
  readonly #path: PathState;
  #isIncreasing = false;
  #changedAtMs = -Infinity;
  /** The mean of the acknowledged rates at overuse. Undefined while the rate is far from convergence. */
  #capacityBitrate: number | undefined;
  #dispersionBitrate = MIN_DISPERSION_BITRATE;

  constructor(startBitrate: number, path: PathState) {
    this.bitrate = startBitrate;
    this.#path = path;
  }

  set(bitrate: number): void {
    this.bitrate = withinLimits(bitrate, this.#path);
    this.#changedAtMs = this.#path.nowMs;
  }

  update(usage: Usage, ackedBitrate: number | undefined): void {
    if (usage === 'overuse') this.#decrease(ackedBitrate);
    else if (usage === 'normal' && ackedBitrate !== undefined) this.#increase(ackedBitrate);
    this.#isIncreasing = usage === 'normal';
  }

  #increase(ackedBitrate: number): void {
    const { nowMs, smoothedRttMs, maxPacketBytes } = this.#path;
    if (this.#deviations(ackedBitrate) > 3) this.#capacityBitrate = undefined;
    const seconds = this.#isIncreasing ? Math.min((nowMs - this.#changedAtMs) / 1000, 1) : 0;
    // Near convergence: half a packet for each response time.
    const frameBits = this.bitrate / FPS;
    const packetBits = frameBits / Math.ceil(frameBits / (8 * maxPacketBytes));
    const additive = Math.max(
      (500 * packetBits) / (smoothedRttMs + DETECTOR_DELAY_MS),
      MIN_INCREASE_BITRATE_PER_SECOND,
    );
    const increased =
      this.#capacityBitrate === undefined
        ? this.bitrate * GROWTH_PER_SECOND ** seconds
        : this.bitrate + additive * seconds;
    // A source that sends less stops the growth, but does not pull the estimate down.
    this.set(Math.max(this.bitrate, Math.min(increased, MAX_OVER_ACKED * ackedBitrate + ACKED_MARGIN_BITRATE)));
  }

  #decrease(ackedBitrate: number | undefined): void {
    const { nowMs, smoothedRttMs } = this.#path;
    const intervalMs = clamp(smoothedRttMs, MIN_DECREASE_INTERVAL_MS, MAX_DECREASE_INTERVAL_MS);
    const isDue = nowMs - this.#changedAtMs >= intervalMs;
    if (ackedBitrate === undefined) {
      if (isDue) this.set(this.bitrate / 2);
      return;
    }
    if (!isDue && ackedBitrate >= this.bitrate / 2) return;
    const isStale = BETA * ackedBitrate > this.bitrate;
    this.set(Math.min(this.bitrate, BETA * ((isStale && this.#capacityBitrate) || ackedBitrate)));

    if (this.#deviations(ackedBitrate) < -3) this.#capacityBitrate = undefined;
    const previous = this.#capacityBitrate ?? ackedBitrate;
    const capacity = previous + CAPACITY_GAIN * (ackedBitrate - previous);
    const dispersion = this.#dispersionBitrate;
    const next = dispersion + CAPACITY_GAIN * ((ackedBitrate - capacity) ** 2 / capacity - dispersion);
    this.#capacityBitrate = capacity;
    this.#dispersionBitrate = clamp(next, MIN_DISPERSION_BITRATE, MAX_DISPERSION_BITRATE);
  }

  /** How many standard deviations a rate is above the capacity. */
  #deviations(bitrate: number): number {
    const capacity = this.#capacityBitrate;
    return capacity === undefined ? 0 : (bitrate - capacity) / Math.sqrt(this.#dispersionBitrate * capacity);
  }
}
