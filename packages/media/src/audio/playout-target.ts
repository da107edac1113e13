import { clamp } from '@paceline/core';
import { Recent } from './recent.js';

/** How long before its time a frame must go to the decoder: for a late timer, decoding, and the device's own buffer. */
export const LEAD_MS = 30;

/** Eight seconds. */
const MEMORY_FRAMES = 400;
const ON_TIME_SHARE = 0.995;
/** The quantile trails a delay that creeps up, as it does when the source's clock is slow. */
const MARGIN_MS = 5;
/** The bounds of the delay count from the fastest of the last second's frames. */
const BASE_FRAMES = 50;

export interface DelayBounds {
  readonly minDelayMs: number;
  readonly maxDelayMs: number;
}

/**
 * Chooses the offset, which is a frame's play time less its timestamp. Those are of two clocks, and the memory is short,
 * so the offset follows any drift between them.
 */
export class PlayoutTarget {
  readonly #bounds: DelayBounds;
  readonly #transitsMs: Recent = new Recent(MEMORY_FRAMES);
  readonly #baseTransitsMs: Recent = new Recent(BASE_FRAMES);

  constructor(bounds: DelayBounds) {
    this.#bounds = bounds;
  }

  get fastestTransitMs(): number {
    return this.#baseTransitsMs.min;
  }

  /** `transitMs` is the arrival of a frame's first copy, less its timestamp. */
  onArrival(transitMs: number): void {
    this.#transitsMs.add(transitMs);
    this.#baseTransitsMs.add(transitMs);
  }

  /** Late enough for nearly all frames, and for the picture. */
  offsetMs(pictureOffsetMs: number): number {
    const { minDelayMs, maxDelayMs } = this.#bounds;
    const neededMs = Math.max(this.#transitsMs.quantile(ON_TIME_SHARE) + LEAD_MS + MARGIN_MS, pictureOffsetMs);
    const baseMs = this.fastestTransitMs;
    return clamp(neededMs, baseMs + minDelayMs, baseMs + maxDelayMs);
  }
}
