import type { Feedback, PathState } from '@paceline/core';
import { average } from './blend.js';

/** RFC 9438 §4.3: a cut to 0.7, which video bears better than a half, is as fair as Reno with this increase. */
const DECREASE = 0.7;
const INCREASE = 0.53;
const SEGMENT_BYTES = 1500;
const FIRST_WINDOW_PACKETS = 4;
const LEAST_WINDOW_PACKETS = 2;
/** Slow start ends short of an even share of the link. */
const SLOW_START_SHARE = 0.4;
/** The window grows only while the source uses it (RFC 7661). */
const MOST_PER_CARRIED = 2.5;
/** The rate is the window over a slow mean of the RTT. A true window would keep the queue full after the rival left. */
const RTT_MEMORY_MS = 2000;
/** The rival is taken to be there while a queue stands this deep and this long, and for one of its cycles after. */
const PRESENT_QUEUE_MS = 25;
const PRESENT_STANDING_MS = 300;
const GONE_AFTER_MS = 5000;
/** A queue this deep counts as a loss, for buffers that never overflow. */
const MAX_QUEUE_MS = 1000;
/**
 * Flows like this one could take each other for TCP for ever. So each time the queue has stood this long, which they
 * all see at once, they halve for long enough to drain it. The truce lasts while it keeps emptying.
 */
const TRUCE_EVERY_MS = 8000;
const TRUCE_MARGIN_MS = 200;
const TRUCE_KEPT_MS = 1000;

/** The rate that TCP would have, as a floor for as long as a loss-based flow keeps the queue full. */
export class Rival {
  bytesPerMs = 0;
  #windowBytes: number;
  #slowStartBytesPerMs: number;
  #rttMs: number;
  #cutAtMs: number;
  #updatedAtMs: number;
  #presentAtMs: number;
  #truces: number = Infinity;
  #truceEndMs: number = -Infinity;

  constructor(linkBytesPerMs: number, path: PathState) {
    this.#rttMs = path.latestRttMs;
    this.#windowBytes = FIRST_WINDOW_PACKETS * path.maxPacketBytes;
    this.#slowStartBytesPerMs = SLOW_START_SHARE * linkBytesPerMs;
    this.#cutAtMs = this.#updatedAtMs = this.#presentAtMs = path.nowMs;
  }

  get isGone(): boolean {
    return this.#updatedAtMs - this.#presentAtMs > GONE_AFTER_MS;
  }

  onFeedback(feedback: Feedback, queueMs: number, standingMs: number, carried: number, path: PathState): void {
    const { nowMs, latestRttMs } = path;
    const truces = Math.floor(standingMs / TRUCE_EVERY_MS);
    if (truces > this.#truces) this.#truceEndMs = nowMs + 2 * queueMs + latestRttMs + TRUCE_MARGIN_MS;
    this.#truces = truces;
    const isTruce = nowMs < this.#truceEndMs;
    if (isTruce && standingMs === 0) this.#truceEndMs = nowMs + TRUCE_KEPT_MS;
    if (!isTruce && standingMs > PRESENT_STANDING_MS && queueMs > PRESENT_QUEUE_MS) {
      this.#presentAtMs = nowMs;
      this.#rttMs = average(this.#rttMs, latestRttMs, nowMs - this.#updatedAtMs, RTT_MEMORY_MS);
      if (this.bytesPerMs < MOST_PER_CARRIED * carried) for (const { bytes } of feedback.acked) this.#grow(bytes);
    }
    const signal = (queueMs > MAX_QUEUE_MS ? feedback.acked : feedback.lost).at(-1);
    if (signal && signal.sentAtMs > this.#cutAtMs) {
      this.#cutAtMs = nowMs;
      this.#slowStartBytesPerMs = 0;
      this.#windowBytes = Math.max(this.#windowBytes * DECREASE, LEAST_WINDOW_PACKETS * path.maxPacketBytes);
    }
    this.#updatedAtMs = nowMs;
    this.bytesPerMs = this.#windowBytes / this.#rttMs / (isTruce ? 2 : 1);
  }

  #grow(ackedBytes: number): void {
    const isSlowStart = this.#windowBytes < this.#slowStartBytesPerMs * this.#rttMs;
    this.#windowBytes += isSlowStart ? ackedBytes : (INCREASE * SEGMENT_BYTES * ackedBytes) / this.#windowBytes;
  }
}
