/** A few frames: short, so that a source that starts again soon shows its rate. */
const SLOT_MS = 100;
/** The peak is of this period and the one before, so the gaps between frames or slides do not lower it. */
export const USAGE_PERIOD_MS = 1000;

/** The peak rate at which a channel has lately been given payload. */
export class Usage {
  #slot = 0;
  #slotBytes = 0;
  #period: number = -Infinity;
  #peakBytes = 0;
  #earlierPeakBytes = 0;

  /** Returns the peak. A backlog counts as if it had just been given. */
  update(addedBytes: number, backlogBytes: number, nowMs: number): number {
    const slot = Math.floor(nowMs / SLOT_MS);
    const period = Math.floor(nowMs / USAGE_PERIOD_MS);
    if (period > this.#period) {
      this.#earlierPeakBytes = period === this.#period + 1 ? this.#peakBytes : 0;
      this.#peakBytes = backlogBytes;
      this.#period = period;
    }
    this.#slotBytes = addedBytes + (slot === this.#slot ? this.#slotBytes : 0);
    this.#slot = slot;
    this.#peakBytes = Math.max(this.#peakBytes, this.#slotBytes);
    return (Math.max(this.#peakBytes, this.#earlierPeakBytes) * 8000) / SLOT_MS;
  }
}
