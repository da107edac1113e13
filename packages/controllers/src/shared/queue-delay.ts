import type { AckedPacket, PathState } from '@paceline/core';
import { WindowedMin } from './windowed.js';

/** The ten minutes of RFC 6817 §2.5. */
const BASE_WINDOW_MS = 600_000;

/** How long packets wait on the way out: the one-way delay over its least recent value (RFC 6817 §2.4). */
export class QueueDelay {
  /** Of the last timed packet. 0 before the first. */
  latestMs = 0;
  /** It includes the offset between the two clocks. */
  readonly #baseTransitMs: WindowedMin;
  readonly #baseRttMs: WindowedMin;

  /** A longer route passes for a queue until `baseWindowMs` is over, and then so does a queue that never drained. */
  constructor(baseWindowMs: number = BASE_WINDOW_MS) {
    this.#baseTransitMs = new WindowedMin(baseWindowMs);
    this.#baseRttMs = new WindowedMin(baseWindowMs);
  }

  /** Takes each acked packet, and returns `latestMs`. */
  add({ sentAtMs, arrivedAtMs, timed }: AckedPacket, { nowMs, latestRttMs, minRttMs, hasRtt }: PathState): number {
    if (!timed || !hasRtt) return this.latestMs;
    const transitMs = arrivedAtMs - sentAtMs;
    const base = this.#baseTransitMs;
    if (base.value === Infinity) {
      // A controller that takes over a flow may find a queue there already.
      base.add(transitMs - (latestRttMs - minRttMs), nowMs);
      this.#baseRttMs.add(minRttMs, nowMs);
    }
    base.add(transitMs, nowMs);
    this.#baseRttMs.add(latestRttMs, nowMs);

    // No packet waits longer on the way out than on its whole round trip. The excess is drift between the clocks.
    const mostMs = Math.max(nowMs - sentAtMs - this.#baseRttMs.value, 0);
    if (transitMs - base.value > mostMs) {
      base.reset();
      base.add(transitMs - mostMs, nowMs);
    }
    this.latestMs = transitMs - base.value;
    return this.latestMs;
  }
}
