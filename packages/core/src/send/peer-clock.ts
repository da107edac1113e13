import { TICKS_PER_MS } from '../wire/numbers.js';

/** Unwraps the peer's 32-bit timestamps, going by our own clock so that no silence is too long. */
export class PeerClock {
  /** The time of its newest report. */
  newestMs: number = -Infinity;
  #heardAtMs = 0;

  toMs(ticks: number, nowMs: number): number {
    if (this.newestMs === -Infinity) return ticks / TICKS_PER_MS;
    const expectedTicks = Math.round((this.newestMs + nowMs - this.#heardAtMs) * TICKS_PER_MS);
    return (expectedTicks + ((ticks - expectedTicks) | 0)) / TICKS_PER_MS;
  }

  onReport(peerMs: number, nowMs: number): void {
    this.newestMs = peerMs;
    this.#heardAtMs = nowMs;
  }
}
