import { clamp } from '@paceline/core';
import { Envelope } from './envelope.js';
import { FRAME_MS } from './message.js';

/** How long before its time a frame must go to the decoder: for a late timer, decoding, and the device's own buffer. */
export const LEAD_MS = 30;

/** The envelope trails a delay that creeps up, as it does when the source's clock is slow. */
const MARGIN_MS = 5;

/** They count from the fastest of the last second's frames. */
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
  readonly #transitsMs: Envelope = new Envelope(1000 / FRAME_MS);

  constructor(bounds: DelayBounds) {
    this.#bounds = bounds;
  }

  get fastestTransitMs(): number {
    return this.#transitsMs.min;
  }

  /** `transitMs` is the arrival of a frame's first copy, less its timestamp. */
  onArrival(transitMs: number): void {
    this.#transitsMs.add(transitMs);
  }

  /** Late enough for nearly all frames, and for the picture. */
  offsetMs(pictureOffsetMs: number): number {
    const { minDelayMs, maxDelayMs } = this.#bounds;
    const neededMs = Math.max(this.#transitsMs.level + LEAD_MS + MARGIN_MS, pictureOffsetMs);
    const baseMs = this.fastestTransitMs;
    return clamp(neededMs, baseMs + minDelayMs, baseMs + maxDelayMs);
  }
}
