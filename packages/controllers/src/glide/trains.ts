/** Longer than a key frame takes to leave. */
const BULK_AFTER_MS = 400;
/** A train ends when it is this far ahead of the rate, which at the usual pacing makes it about a frame long. */
const LEAD_MS = 15;
/** Time that the window kept idle may be made up, as far as one frame. */
const MAX_LAG_MS = 30;

/** Cuts the packets of a source that never runs dry into trains, so that it is measured and governed as video is. */
export class Trains {
  /** The pacing rate that makes the pause after the last packet. 0 within a train. */
  pauseBytesPerMs = 0;
  /** When the source last had nothing waiting. */
  dryAtMs: number;
  #dueAtMs: number = -Infinity;

  constructor(nowMs: number) {
    this.dryAtMs = nowMs;
  }

  onPacketSent(bytes: number, bytesPerMs: number, nowMs: number): void {
    // One packet alone measures nothing, so each train has at least two.
    const mayPause = this.pauseBytesPerMs === 0;
    this.pauseBytesPerMs = 0;
    if (nowMs - this.dryAtMs <= BULK_AFTER_MS) return;
    this.#dueAtMs = Math.max(this.#dueAtMs, nowMs - MAX_LAG_MS) + bytes / bytesPerMs;
    if (mayPause && this.#dueAtMs - nowMs > LEAD_MS) this.pauseBytesPerMs = bytes / (this.#dueAtMs - nowMs);
  }
}
