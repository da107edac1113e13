import { clamp } from '@paceline/core';

/** What one packet in service and a late thread add to a probe on an idle path. */
const EMPTY_QUEUE_MS = 8;
/** Jitter keeps a path's delay above that, so its lowest samples count as empty too, up to a limit. */
const EMPTY_SHARE = 0.3;
const MAX_EMPTY_QUEUE_MS = 15;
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

  /** `queueMs` is from just before the loss. Unless `isExact` it is only an upper bound. */
  onLoss(queueMs: number, isExact: boolean, usualQueuesMs: number[]): void {
    const lowMs = usualQueuesMs.toSorted((a, b) => a - b)[Math.floor(EMPTY_SHARE * usualQueuesMs.length)] ?? 0;
    const isEmpty = queueMs <= clamp(lowMs, EMPTY_QUEUE_MS, MAX_EMPTY_QUEUE_MS);
    if (isEmpty || isExact) this.#score = clamp(this.#score + (isEmpty ? 1 : QUEUED_LOSS_STEP), MIN_SCORE, MAX_SCORE);
  }
}
