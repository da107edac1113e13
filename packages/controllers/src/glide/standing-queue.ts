import type { DelayEstimator } from './delay-estimator.js';
import { GRAIN_MS, MAX_EXTRAPOLATION, RECENT_FRAMES, SETTLE_MS } from './scales.js';

interface Sample {
  readonly waitMs: number;
  readonly sentAtMs: number;
}

/** Watches a queue that does not empty. If its floor stays level while the flow gives way, the route has changed. */
export class StandingQueue {
  /** Since the queue was last empty. */
  ageMs = 0;
  /** The estimate of capacity at that time. */
  emptyBytesPerMs = 0;
  /**
   * Of the last few frames, the waits that are the least now or will be later: oldest and least first. `WindowedMin`
   * does the same, but would add 100 bytes to every page.
   */
  readonly #least: Sample[] = [];
  #emptyAtMs = Infinity;
  #levelMs = 0;
  #levelSinceMs = 0;

  /** Gives the delay that a longer route has added, or 0. TCP's slow climb can look level, so beside it that takes longer. */
  onPacket(sentAtMs: number, delay: DelayEstimator, capacity: number, isCompeting: boolean): number {
    const { waitMs, jitterMs, freeMs } = delay;
    const least = this.#least;
    while ((least.at(-1)?.waitMs ?? -Infinity) >= waitMs) least.pop();
    least.push({ waitMs, sentAtMs });
    while ((least[0] as Sample).sentAtMs < sentAtMs - SETTLE_MS / RECENT_FRAMES) least.shift();
    const floorMs = (least[0] as Sample).waitMs;
    const isEmpty = waitMs < GRAIN_MS + (jitterMs + freeMs) / 2;
    if (isEmpty) {
      this.#emptyAtMs = sentAtMs;
      this.emptyBytesPerMs = capacity;
    }
    this.ageMs = Math.max(sentAtMs - this.#emptyAtMs, 0);
    // The least of several frames varies by that much less than one packet does.
    if (isEmpty || Math.abs(floorMs - this.#levelMs) > GRAIN_MS / 2 + jitterMs / RECENT_FRAMES) {
      this.#levelMs = floorMs;
      this.#levelSinceMs = sentAtMs;
    }
    // A full buffer is level too, for the few round trips that TCP takes to recover.
    const sureMs = (isCompeting ? 2 * SETTLE_MS : SETTLE_MS / 2) + MAX_EXTRAPOLATION * floorMs;
    return sentAtMs - this.#levelSinceMs > sureMs ? floorMs : 0;
  }
}
