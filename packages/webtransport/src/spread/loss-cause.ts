import { clamp } from '@paceline/core';

/** What one packet in service and a late thread add to a probe on an idle path. */
const EMPTY_QUEUE_MS = 8;
/** Jitter keeps a path's delay above that, so its lowest samples count as empty too, up to a limit. */
const EMPTY_SHARE = 0.3;
const MAX_EMPTY_QUEUE_MS = 15;
/** Ten times the target of FQ-CoDel (RFC 8290). A connection that waits longer on an empty path waits inside QUIC. */
const MAX_MANAGED_QUEUE_MS = 50;
/** Random loss finds the queue empty at least `EMPTY_SHARE` of the time, so with this step its score still climbs. */
const QUEUED_LOSS_STEP = -0.3;
const MIN_SCORE = -4;
const MAX_SCORE = 4;
const CONGESTION_SCORE = -2;

/**
 * Tells random loss from congestion, which drops packets only while there is a queue (the Spike test in Cen, Cosman and
 * Voelker, End-to-End Differentiation of Congestion and Wireless Losses). Each loss that finds the queue empty scores 1.
 */
export class LossCause {
  #score = 0;

  get isRandom(): boolean {
    return this.#score >= 1;
  }

  get isCongestion(): boolean {
    return this.#score <= CONGESTION_SCORE;
  }

  /**
   * Takes the delays from just before the loss: the path's, if a race has shown it, and that of the connection that
   * lost the packet. The latter counts too, since a router may give each connection a queue of its own.
   */
  onLoss(pathMs: number | undefined, connectionMs: number, usualPathMs: number[]): void {
    const lowMs = usualPathMs.toSorted((a, b) => a - b)[Math.floor(EMPTY_SHARE * usualPathMs.length)] ?? 0;
    const emptyMs = clamp(lowMs, EMPTY_QUEUE_MS, MAX_EMPTY_QUEUE_MS);
    const isPathEmpty = (pathMs ?? connectionMs) <= emptyMs;
    if (connectionMs <= emptyMs || (isPathEmpty && connectionMs > MAX_MANAGED_QUEUE_MS)) {
      this.#score = Math.min(this.#score + 1, MAX_SCORE);
    } else if (pathMs !== undefined && !isPathEmpty) {
      this.#score = Math.max(this.#score + QUEUED_LOSS_STEP, MIN_SCORE);
    }
  }
}
