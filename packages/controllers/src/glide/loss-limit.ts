import { clamp, type Feedback } from '@paceline/core';
import type { CapacityEstimator } from './capacity-estimator.js';
import type { DelayEstimator } from './delay-estimator.js';
import { GRAIN_MS, MAX_EXTRAPOLATION, SETTLE_MS } from './scales.js';

/** Loss is counted in runs, so that a fade is one event and an overflow, which drops every few packets, is many. */
const ALARM_RUNS = 5;
/** Enough to see a few runs at 2%. The background is learnt over this many packets. */
const MEMORY_PACKETS = 150;
/** Outside a trial, loss may be the flow's own doing, so it is learnt this many times more slowly. */
const SLOW_LEARNING = 20;
/** Above this, loss is never put down to chance (as in draft-ietf-rmcat-gcc §6). */
const MAX_BACKGROUND = 0.1;
/** The limit starts at this share of what got through, which is enough to refill a policer's bucket. */
const CUT = 0.92;
/** A policer's limit is tried this often at least, and each try costs a frame or two. */
const MAX_HOLD_MS = 6000;

/**
 * Limits the rate where packets are dropped before a queue shows: at a policer, a shallow buffer or an AQM. Each
 * alarm starts a trial under the rate that got through. The hold grows only if loss stops during the trial and comes
 * back as the limit lifts, so a spell of loss costs little more than its own length.
 */
export class LossLimit {
  /** The share of recent packets that were lost. */
  lossRate = 0;
  /** Runs for each packet that the flow's rate does not cause. Presumed high, so that chance does not cut the start short. */
  #background = MAX_BACKGROUND / 2;
  /** What the last trial showed it to be. Up to this, all loss is known to be chance. */
  #provedBackground = this.#background;
  #excessRuns = 0;
  #trialRuns = 0;
  #spellFromMs = 0;
  #spellBytes = 0;
  #runGoesOnAt = -1;
  #passedBytesPerMs = Infinity;
  #setAtMs = -Infinity;
  #holdMs = SETTLE_MS;

  /** Recent loss by chance, with each burst counted as one. */
  get scatteredRate(): number {
    return Math.min(this.lossRate, this.#background);
  }

  /** It is back at the rate that got through after the hold, and then lifts ever faster. */
  bytesPerMsAt(nowMs: number): number {
    const holds = (nowMs - this.#setAtMs) / this.#holdMs;
    return this.#passedBytesPerMs * (CUT + (1 - CUT) * holds * holds * holds * holds);
  }

  /** The alarm is Page's cumulative sum. A policer's rate shows only over several frames, so it waits for `recentMs`. */
  onFeedback(
    feedback: Feedback,
    capacity: CapacityEstimator,
    delay: DelayEstimator,
    recentMs: number,
    nowMs: number,
  ): void {
    const { loopMs, queueMs, jitterMs } = delay;
    const delivered = capacity.deliveredBytesPerMs;
    const packets = feedback.acked.length + feedback.lost.length;
    const runs = this.#countRuns(feedback);
    const isTrial = this.#isTrial(nowMs - loopMs);
    const memoryPackets = MEMORY_PACKETS * (isTrial ? 1 : SLOW_LEARNING);
    // On a link that the flow fills they count half, which leaves steady loss just enough to raise the alarm.
    // Behind a queue they do not count at all.
    const chanceShare = queueMs > jitterMs / 2 + 2 * GRAIN_MS ? 0 : (1 + capacity.responsiveness) / 2;
    const chanceRuns = isTrial || this.#background < this.#provedBackground ? runs : runs * chanceShare;
    const learnt = clamp(
      (this.#background * memoryPackets + chanceRuns) / (memoryPackets + packets),
      0,
      MAX_BACKGROUND,
    );
    if (isTrial || this.#excessRuns < ALARM_RUNS) this.#background = learnt;
    if (isTrial) {
      this.#trialRuns += runs;
      this.#provedBackground = learnt;
    }

    for (const { bytes } of feedback.acked) this.#spellBytes += bytes;
    if (this.#excessRuns === 0) {
      this.#spellFromMs = nowMs;
      this.#spellBytes = 0;
    }
    const expectedRuns = (2 * this.#background + 1 / (2 * MEMORY_PACKETS)) * packets;
    this.#excessRuns = Math.max(0, this.#excessRuns + runs - expectedRuns);
    const spellMs = nowMs - this.#spellFromMs;
    if (this.#excessRuns < ALARM_RUNS + MEMORY_PACKETS * this.#background || spellMs < recentMs) return;

    const beganAtMs = this.#spellFromMs - loopMs;
    let leastBytesPerMs = delivered / 2;
    if (this.#isTrial(beganAtMs)) {
      // The last cut did not stop the loss, so another may not either.
      leastBytesPerMs = CUT * this.#passedBytesPerMs;
    } else {
      const isAtLimit = this.#trialRuns <= 1 && beganAtMs < this.#setAtMs + 3 * this.#holdMs;
      const leastHoldMs = spellMs + loopMs;
      this.#holdMs = Math.min(isAtLimit ? MAX_EXTRAPOLATION * this.#holdMs : leastHoldMs, MAX_HOLD_MS);
    }
    this.#passedBytesPerMs = Math.max(
      Math.min(this.#spellBytes / spellMs, delivered) / (1 - this.#background / 2),
      leastBytesPerMs,
    );
    this.#excessRuns = this.#trialRuns = 0;
    this.#setAtMs = nowMs;
  }

  #isTrial(atMs: number): boolean {
    return atMs < this.#setAtMs + CUT ** 2 * this.#holdMs;
  }

  /** Where a third of all packets are lost, it is no fade, and each one counts. */
  #countRuns({ acked, lost, recovered }: Feedback): number {
    const lostPackets = this.lossRate * MEMORY_PACKETS + lost.length - recovered.length;
    this.lossRate = lostPackets / (MEMORY_PACKETS + acked.length + lost.length);
    const isHeavy = this.lossRate > 1 / 3;
    let runs = -recovered.length;
    for (const { sequence, sentAtMs, probe } of lost) {
      if ((isHeavy || sequence !== this.#runGoesOnAt) && sentAtMs > this.#setAtMs && !probe) runs++;
      this.#runGoesOnAt = sequence + 1;
    }
    return runs;
  }
}
