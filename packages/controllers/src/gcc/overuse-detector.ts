import { clamp } from '@paceline/core';
import type { GroupDelta } from './inter-arrival.js';

export type Usage = 'underuse' | 'normal' | 'overuse';

// §5.4, with libwebrtc's gains in place of K_u = 0.01 and K_d = 0.00018.
const INITIAL_THRESHOLD_MS = 12.5;
const MIN_THRESHOLD_MS = 6;
const MAX_THRESHOLD_MS = 600;
const K_UP = 0.0087;
const K_DOWN = 0.039;
const MAX_STEP_MS = 100;
/** A trend this far over the threshold is a spike, which the threshold does not follow. */
const SPIKE_MS = 15;
const OVERUSE_TIME_MS = 10;

/** §5.4: compares the delay's trend with a threshold that adapts to it. */
export class OveruseDetector {
  usage: Usage = 'normal';
  /** del_var_th. */
  thresholdMs: number = INITIAL_THRESHOLD_MS;
  #previousTrendMs = 0;
  #overForMs = 0;
  #overGroups = 0;
  #adaptedAtMs: number | undefined;

  update(trendMs: number, { sendDeltaMs, arrivedAtMs }: GroupDelta): void {
    if (trendMs > this.thresholdMs) {
      // The trend is taken to have crossed half way between two groups.
      this.#overForMs += this.#overGroups++ === 0 ? sendDeltaMs / 2 : sendDeltaMs;
      const hasLasted = this.#overForMs > OVERUSE_TIME_MS && this.#overGroups > 1;
      if (hasLasted && trendMs >= this.#previousTrendMs) this.usage = 'overuse';
    } else {
      this.#overForMs = this.#overGroups = 0;
      this.usage = trendMs < -this.thresholdMs ? 'underuse' : 'normal';
    }
    this.#previousTrendMs = trendMs;
    this.#adapt(Math.abs(trendMs) - this.thresholdMs, arrivedAtMs);
  }

  #adapt(excessMs: number, atMs: number): void {
    const stepMs = Math.min(atMs - (this.#adaptedAtMs ?? atMs), MAX_STEP_MS);
    this.#adaptedAtMs = atMs;
    if (excessMs > SPIKE_MS) return;
    const changeMs = (excessMs < 0 ? K_DOWN : K_UP) * excessMs * stepMs;
    this.thresholdMs = clamp(this.thresholdMs + changeMs, MIN_THRESHOLD_MS, MAX_THRESHOLD_MS);
  }
}
