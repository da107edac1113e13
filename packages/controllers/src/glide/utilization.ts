import { blend } from './blend.js';
import type { DelayEstimator } from './delay-estimator.js';
import { GRAIN_MS, SETTLE_MS } from './scales.js';
import type { Tuning } from './tuning.js';

/** A steady link is left a little idle, so that its queue empties and the path's own delay stays in sight. */
const MAX_UTILIZATION = 0.98;
/** There a swing is the encoder's noise, and room for one standard deviation of it (RFC 8593 §5.3) is enough. */
const LEAST_STEADY_UTILIZATION = 0.84;
/** The repair of scattered loss swings the queue by this times its rate, a packet at a time, which harms no frame. */
const REPAIR_SWING_MS = 8;
/** On a loop longer than this, even 1% of loss brings parity to every other frame, which swings the queue too. */
const SHORT_LOOP_MS = 60;
const PARITY_LOSS_RATE = 0.01;
/** A flow of 1 Mbit/s drains a queue over this time. Near the estimator's memory, it damps the two together. */
const DRAIN_MS = 780;
const DRAIN_AT_BYTES_PER_MS = 125;

/** The share of the capacity to ask for while nothing is backed up. docs/controllers/glide.md has the formula. */
export function utilization(
  delay: DelayEstimator,
  capacity: number,
  standingMs: number,
  scatteredLossRate: number,
  headroom: number,
  tuning: Tuning,
): number {
  const { swingMs, queueMs, jitterMs, loopMs, roughness } = delay;
  const paritySwingMs = Math.min(scatteredLossRate, PARITY_LOSS_RATE) * Math.max(loopMs - SHORT_LOOP_MS, 0);
  // The more the queue swings, the more likely a frame is to wait, and the more room is left.
  // Heavy jitter swings the estimate of the queue, and no room would cure that.
  const freeSwingMs = Math.max(
    GRAIN_MS / 2 + REPAIR_SWING_MS * scatteredLossRate + paritySwingMs,
    (jitterMs / 2 - 2 * GRAIN_MS) * (1 - roughness),
  );
  const swingShare = Math.max(swingMs - freeSwingMs, 0) / (tuning.swingSpanMs * blend(1 / 3, 1, roughness));
  const share = Math.max(
    MAX_UTILIZATION - swingShare,
    blend(LEAST_STEADY_UTILIZATION, tuning.leastUtilization, roughness),
  );
  // A queue is given way to more and more as it ages. A faster flow gives more, which draws flows on one link level.
  const queueShare = Math.max(queueMs - GRAIN_MS, 0) / DRAIN_MS + (standingMs / (2 * SETTLE_MS)) ** 2;
  const yielded = Math.min(Math.sqrt(capacity / DRAIN_AT_BYTES_PER_MS) * queueShare, 1 / 2) * (1 - roughness);
  return share ** headroom * (1 - yielded);
}
