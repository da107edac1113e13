import type { Feedback, PathState } from '@paceline/core';
import { average } from './blend.js';

/** RFC 9438 §4.3: a cut to 0.7, which video bears better than a half, is as fair as Reno with an increase of 0.53. Truces cost the rest. */
const DECREASE = 0.7;
const INCREASE = 0.7;
const SEGMENT_BYTES = 1500;
const FIRST_WINDOW_PACKETS = 4;
const LEAST_WINDOW_PACKETS = 2;
/** Slow start ends short of an even share of the link. */
const SLOW_START_SHARE = 0.4;
/** A loss only lowers that end, since a full queue drops a newcomer's packets too; but to no more than this multiple. */
const MAX_SLOW_START = 8;
/** The window grows only while the source uses it (RFC 7661). */
const MOST_PER_CARRIED = 2.5;
/** The rate is the window over a slow mean of the RTT. A true window would keep the queue full after the rival left. */
const RTT_MEMORY_MS = 2000;
/** The rival is there while the queue's depth times its age is more than gentle flows reach: 50 ms for a second. */
const PRESENT_MS_SQUARED = 50_000;
/** Until then the window does not grow, so while the queue is young it grows faster. */
const CATCH_UP_MS = 3000;
const CATCH_UP = 1.5;
/** After longer than the lull that follows TCP's own cuts the floor fades, so that several flows let go together. */
const LULL_MS = 2000;
const FADE_MS = 4000;
const GONE_AFTER_MS = 6000;
/** No share of a link is worth a queue this deep. */
const MAX_QUEUE_MS = 1000;
/**
 * Flows like this one could take each other for TCP for ever. So each time the queue has stood this long, which they
 * all see at once, they halve for long enough to drain it. The truce ends when the rival shows again.
 */
const TRUCE_EVERY_MS = 8000;
const TRUCE_MARGIN_MS = 200;

/** The rate that TCP would have, as a floor for as long as a loss-based flow keeps the queue full. */
export class Rival {
  bytesPerMs = 0;
  isGone = false;
  #windowBytes: number;
  #slowStartBytesPerMs: number;
  #rttMs: number;
  #cutAtMs: number;
  #updatedAtMs: number;
  #presentAtMs: number;
  #isTruce = false;
  #truces: number = Infinity;
  #truceEndMs: number = -Infinity;

  constructor(linkBytesPerMs: number, path: PathState) {
    this.#rttMs = path.latestRttMs;
    this.#windowBytes = FIRST_WINDOW_PACKETS * path.maxPacketBytes;
    this.#slowStartBytesPerMs = SLOW_START_SHARE * linkBytesPerMs;
    this.#cutAtMs = this.#updatedAtMs = this.#presentAtMs = path.nowMs;
  }

  onFeedback(feedback: Feedback, queueMs: number, standingMs: number, carried: number, path: PathState): void {
    const { nowMs, latestRttMs } = path;
    const truces = Math.floor(standingMs / TRUCE_EVERY_MS);
    if (truces > this.#truces) this.#truceEndMs = nowMs + 2 * queueMs + latestRttMs + TRUCE_MARGIN_MS;
    this.#truces = truces;
    if (nowMs < this.#truceEndMs) {
      this.#isTruce = true;
    } else if (standingMs * queueMs > PRESENT_MS_SQUARED) {
      this.#isTruce = false;
      this.#presentAtMs = nowMs;
      this.#rttMs = average(this.#rttMs, latestRttMs, nowMs - this.#updatedAtMs, RTT_MEMORY_MS);
      const increase = standingMs < CATCH_UP_MS ? CATCH_UP * INCREASE : INCREASE;
      if (this.bytesPerMs < MOST_PER_CARRIED * carried) {
        for (const { bytes } of feedback.acked) this.#grow(bytes, increase);
      }
    }
    const absentMs = nowMs - this.#presentAtMs;
    this.isGone = absentMs > GONE_AFTER_MS || queueMs > MAX_QUEUE_MS;
    if (absentMs > LULL_MS) this.#windowBytes = average(this.#windowBytes, 0, nowMs - this.#updatedAtMs, FADE_MS);
    if ((feedback.lost.at(-1)?.sentAtMs ?? -Infinity) > this.#cutAtMs) {
      this.#cutAtMs = nowMs;
      this.#slowStartBytesPerMs = Math.min(DECREASE * this.#slowStartBytesPerMs, MAX_SLOW_START * this.bytesPerMs);
      this.#windowBytes = Math.max(this.#windowBytes * DECREASE, LEAST_WINDOW_PACKETS * path.maxPacketBytes);
    }
    this.#updatedAtMs = nowMs;
    this.bytesPerMs = this.#windowBytes / this.#rttMs / (this.#isTruce ? 2 : 1);
  }

  #grow(ackedBytes: number, increase: number): void {
    const isSlowStart = this.#windowBytes < this.#slowStartBytesPerMs * this.#rttMs;
    this.#windowBytes += isSlowStart ? ackedBytes : (increase * SEGMENT_BYTES * ackedBytes) / this.#windowBytes;
  }
}
