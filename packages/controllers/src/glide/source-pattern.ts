import type { PathState, SentPacket } from '@paceline/core';
import { average } from './blend.js';
import { GRAIN_MS, RECENT_FRAMES } from './scales.js';

/** 20 frames a second. A slower source pauses, which is no reason for the controller to slow down with it. */
const MAX_FRAME_MS = 50;

/** The rhythm of the source, in which glide's time constants are expressed. */
export class SourcePattern {
  /** From one burst of data to the next, weighted by bytes so that sound beside video counts for little. */
  frameMs: number = (MAX_FRAME_MS * 2) / 3;
  /** When nothing was last waiting to be sent. */
  dryAtMs: number;
  #isDry = true;
  #frameFromMs = -Infinity;
  #frameBytes = 0;
  #earlierBytes = 0;

  constructor(nowMs: number) {
    this.dryAtMs = nowMs;
  }

  get recentMs(): number {
    return RECENT_FRAMES * this.frameMs;
  }

  onPacketSent({ bytes }: SentPacket, { nowMs, queuedBytes }: PathState): void {
    const intervalMs = nowMs - this.#frameFromMs;
    // A frame may be several messages, sent together.
    if (this.#isDry && intervalMs > GRAIN_MS) {
      this.#earlierBytes = average(this.#earlierBytes, this.#frameBytes, 1, RECENT_FRAMES);
      const memoryBytes = RECENT_FRAMES ** 2 * Math.max(this.#earlierBytes, this.#frameBytes / 2, 1);
      this.frameMs = average(this.frameMs, Math.min(intervalMs, MAX_FRAME_MS), this.#frameBytes, memoryBytes / 2);
      this.#frameFromMs = nowMs;
      this.#frameBytes = 0;
    }
    this.#frameBytes += bytes;
    this.#isDry = queuedBytes === 0;
    if (this.#isDry) this.dryAtMs = nowMs;
  }
}
