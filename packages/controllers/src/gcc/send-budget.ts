import { clamp } from '@paceline/core';

/** A budget earns at this share of the estimate, and holds this long's worth either way. */
const APP_LIMITED_SHARE = 0.65;
const APP_LIMITED_WINDOW_MS = 500;
/** The source is application-limited from when the budget is 80% full until it is under half. */
const START_LEVEL = 0.8;
const STOP_LEVEL = 0.5;
/** Frames leave at the first multiple of the estimate, for as long as the mean stays under the second. */
const PACING_FACTOR = 2.5;
const SUSTAINED_FACTOR = 1.1;
/** Room for a key frame. */
const BURST_MS = 100;

/** Compares what is sent with the estimate: a source may use too little of it to test it, or ignore it. */
export class SendBudget {
  /** Infinity unless the source is application-limited. */
  appLimitedSinceMs = Infinity;
  /** In ms of sending at the budget's rate. */
  #unusedMs = 0;
  /** How far the sending is ahead of the sustained rate. */
  #aheadMs: number;
  #updatedAtMs: number | undefined;

  /** The source of a running flow has yet to show that it follows the target. */
  constructor(swapped: boolean) {
    this.#aheadMs = swapped ? BURST_MS : 0;
  }

  /** libwebrtc's sources all follow the target. Here one that does not is held close to the estimate. */
  get pacingFactor(): number {
    return this.#aheadMs < BURST_MS ? PACING_FACTOR : SUSTAINED_FACTOR;
  }

  onPacketSent(bytes: number, estimateBitrate: number, nowMs: number): void {
    const elapsedMs = nowMs - (this.#updatedAtMs ?? nowMs);
    this.#updatedAtMs = nowMs;
    const costMs = (8000 * bytes) / estimateBitrate;
    this.#aheadMs = clamp(this.#aheadMs - elapsedMs + costMs / SUSTAINED_FACTOR, 0, 2 * BURST_MS);
    const unusedMs = this.#unusedMs + elapsedMs - costMs / APP_LIMITED_SHARE;
    this.#unusedMs = clamp(unusedMs, -APP_LIMITED_WINDOW_MS, APP_LIMITED_WINDOW_MS);
    const level = this.#unusedMs / APP_LIMITED_WINDOW_MS;
    if (level > START_LEVEL) this.appLimitedSinceMs = Math.min(this.appLimitedSinceMs, nowMs);
    else if (level < STOP_LEVEL) this.appLimitedSinceMs = Infinity;
  }
}
