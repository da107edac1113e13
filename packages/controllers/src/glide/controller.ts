import type {
  AckedPacket,
  CapacityBounds,
  CongestionController,
  ControllerContext,
  Feedback,
  PathState,
  Probe,
  SentPacket,
} from '@paceline/core';
import { blend } from './blend.js';
import { CapacityEstimator } from './capacity-estimator.js';
import { Competition } from './competition.js';
import { DelayEstimator } from './delay-estimator.js';
import { LossLimit } from './loss-limit.js';
import { OverdueFeedback } from './overdue-feedback.js';
import { GRAIN_MS, MAX_EXTRAPOLATION, RECENT_FRAMES, SETTLE_MS, STEADY_GAIN } from './scales.js';
import { SourcePattern } from './source-pattern.js';
import { StandingQueue } from './standing-queue.js';
import type { Tuning } from './tuning.js';
import { utilization } from './utilization.js';

/** A backlog must leave under the rate that got through, or a policer drops on and its loss passes for chance. */
const LIMIT_PACING_GAIN = 1.05;
/** For each doubling of an outage's length, in which the encoder policy makes about two small frames. */
const TRICKLE_PACKETS = 2;

/** Feeds the estimators, and turns what they know into a target, a pacing rate and a window. */
export class Glide implements CongestionController {
  windowBytes = 0;
  pacingBitrate = 0;
  targetBitrate = 0;
  feedbackIntervalMs = 0;
  timerAtMs: number | undefined;
  probe: Probe | undefined;
  readonly #headroom: number;
  readonly #tuning: Tuning;
  readonly #delay: DelayEstimator;
  readonly #capacity: CapacityEstimator;
  readonly #source: SourcePattern;
  readonly #standing = new StandingQueue();
  readonly #lossLimit = new LossLimit();
  readonly #competition = new Competition();
  readonly #overdue = new OverdueFeedback();
  #newestSequence = -1;
  #utilization = 1;
  /** It has not run dry for many frames, so it is paced at the target and not above it. */
  #sourceIgnoresTarget = false;
  /** After a swap, the queues that the old controller left are no reason to hurry frames. */
  readonly #unhurriedUntilMs: number;

  constructor({ startBitrate, swapped, path }: ControllerContext, headroom: number, tuning: Tuning) {
    this.#headroom = headroom;
    this.#tuning = tuning;
    this.#unhurriedUntilMs = swapped ? path.nowMs + SETTLE_MS : -Infinity;
    this.#delay = new DelayEstimator(path, tuning);
    this.#capacity = new CapacityEstimator(startBitrate / 8000, swapped ? path.nowMs : -Infinity, tuning);
    this.#source = new SourcePattern(path.nowMs);
    this.#update(path);
  }

  onPacketSent(packet: SentPacket, path: PathState): void {
    if (!packet.probe) this.#source.onPacketSent(packet, path);
    this.#overdue.onPacketSent(path.nowMs);
    this.#update(path);
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    for (const packet of feedback.acked) {
      if (packet.timed && packet.sequence > this.#newestSequence) this.#onTimed(packet, path);
      else this.#capacity.onUntimed(packet.bytes, this.#source);
    }
    const delay = this.#delay;
    const { bytesPerMs, responsiveness } = this.#capacity;
    const { frameMs, recentMs } = this.#source;
    this.#overdue.onFeedback(feedback, path.nowMs);
    this.#lossLimit.onFeedback(feedback, this.#capacity, delay, recentMs, path.nowMs);
    this.#competition.onFeedback(feedback, delay, this.#capacity, path);
    // A source that ignores the target has no frames to leave room for.
    const headroom = this.#sourceIgnoresTarget ? this.#headroom / RECENT_FRAMES : this.#headroom;
    this.#utilization = utilization(
      delay,
      bytesPerMs,
      this.#standing.ageMs,
      this.#lossLimit.scatteredRate,
      headroom,
      this.#tuning,
    );
    this.probe = this.#competition.probe;
    // Reports cost both ends processor time, and only a responsive flow gains from having them sooner.
    this.feedbackIntervalMs = ((2 - responsiveness) * frameMs) / RECENT_FRAMES;
    this.#update(path);
  }

  /** Behind a queue, a train shows the link's rate and not this flow's share of it. */
  onCapacity({ atLeastBitrate, atMostBitrate }: CapacityBounds, path: PathState): void {
    const { queueMs, jitterMs } = this.#delay;
    if (queueMs > 2 * GRAIN_MS + jitterMs || this.#competition.bytesPerMs > 0) return;
    const bitrate = 8000 * this.#capacity.bytesPerMs;
    // An estimate that has proved too high starts again from between the bounds.
    const shownBitrate =
      bitrate > atMostBitrate ? 2 / (1 / atLeastBitrate + 1 / atMostBitrate) : Math.max(bitrate, atLeastBitrate);
    this.#capacity.set(shownBitrate / 8000, path);
    this.#update(path);
  }

  onTimer(path: PathState): void {
    this.#update(path);
  }

  figures(): Record<string, number> {
    const { queueMs, jitterMs, roughness } = this.#delay;
    const { bytesPerMs, responsiveness } = this.#capacity;
    return {
      capacityBitrate: 8000 * bytesPerMs,
      utilization: this.#utilization,
      queueMs,
      jitterMs,
      roughness,
      // The key under which responsiveness was released.
      boldness: responsiveness,
      competing: Number(this.#competition.bytesPerMs > 0),
    };
  }

  #onTimed(packet: AckedPacket, path: PathState): void {
    const delay = this.#delay;
    const capacity = this.#capacity;
    this.#newestSequence = packet.sequence;
    if (packet.probe) {
      capacity.onProbePacket(packet);
      return;
    }
    delay.onPacket(packet, capacity.bytesPerMs, this.#source, path);
    capacity.onPacket(packet, delay, this.#source, !this.#sourceIgnoresTarget, path);
    const addedMs = this.#standing.onPacket(
      packet.sentAtMs,
      delay,
      capacity.bytesPerMs,
      this.#competition.bytesPerMs > 0,
    );
    if (addedMs === 0) return;
    delay.rebase(addedMs);
    // The new route may be narrower, so the flow goes on from below its old rate.
    capacity.set(Math.max(capacity.bytesPerMs, this.#standing.emptyBytesPerMs / STEADY_GAIN), path);
  }

  #update(path: PathState): void {
    const { nowMs, bytesInFlight, queuedBytes } = path;
    const { loopMs, roughness, stallRisk, waitMs, jitterMs } = this.#delay;
    const { bytesPerMs: rate, responsiveness } = this.#capacity;
    const { overdueWeight } = this.#tuning;
    const pacingGain = nowMs < this.#unhurriedUntilMs ? STEADY_GAIN : this.#tuning.pacingGain;
    const { frameMs, recentMs } = this.#source;
    const limit = this.#lossLimit.bytesPerMsAt(nowMs);
    const floor = this.#competition.bytesPerMs;

    const dueAtMs = this.#overdue.dueAtMs(loopMs);
    const overdueMs = Math.max(nowMs - dueAtMs, 0);
    // What piles up behind a stall is no fault of the source.
    if (overdueMs > frameMs) this.#source.dryAtMs = nowMs;
    const backedUpMs = nowMs - this.#source.dryAtMs;
    this.#sourceIgnoresTarget = backedUpMs > blend(2 * recentMs, SETTLE_MS, roughness);
    // No target would drain the backlog of a source that has not answered for this long.
    const heldBytes = Math.min(queuedBytes, backedUpMs > SETTLE_MS ? frameMs * rate : Infinity);
    // On a steady link, feedback that is a little late is more likely the peer's doing than a stall.
    const stallMs = overdueMs * blend(overdueMs / (2 * frameMs), overdueWeight, roughness);
    // What is in flight with no queue. Counting it at the rate asked for treats long and short paths alike.
    // A lost packet counts as in flight, and holds up feedback, until it is found missing.
    const lossShare = Math.min(MAX_EXTRAPOLATION * this.#lossLimit.lossRate, 1 / 3) * roughness;
    const pipeMs = loopMs * (blend(this.#utilization, 1, roughness) + lossShare);
    const networkMs = bytesInFlight / rate - pipeMs + stallMs;

    // A backlog of one large frame is normal on a steady link. On a rough one any may be the start of a stall.
    const excessMs = networkMs - blend(STEADY_GAIN * frameMs, jitterMs / 3, stallRisk);
    // Paced at the target, the sender's own queue empties only if all of it counts.
    const backlogMs = heldBytes / rate + (this.#sourceIgnoresTarget ? Math.max(excessMs, 0) : excessMs);
    const target = Math.min(rate * this.#utilization * this.#drainFactor(backlogMs), limit);
    this.targetBitrate = 8000 * Math.max(target, floor && floor * this.#drainFactor(heldBytes / floor - frameMs));
    // A burst would be dropped under a loss limit, or in a queue that another flow keeps full.
    const tightGain = this.#sourceIgnoresTarget ? 1 : STEADY_GAIN;
    const wanted = this.#sourceIgnoresTarget
      ? rate * this.#utilization * this.#drainFactor(excessMs)
      : rate * blend(STEADY_GAIN, pacingGain, responsiveness);
    const pacing = Math.max(Math.min(wanted, limit * Math.min(tightGain, LIMIT_PACING_GAIN)), floor * tightGain);
    this.pacingBitrate = Math.max(8000 * pacing, path.minBitrate / 2);
    // The window allows less than a frame of queue. The rest waits at the sender, where it can still expire.
    // In an outage a trickle goes on, so that a recent frame is on its way when the link comes back.
    const doublings = overdueMs > recentMs ? Math.log2(1 + overdueMs / recentMs) : 0;
    this.windowBytes = Math.max(
      rate * (pipeMs + frameMs * blend(2 / 3, 1 / 2, roughness)) +
        path.maxPacketBytes * (1 / 2 + TRICKLE_PACKETS * doublings),
      floor * (loopMs + waitMs + 2 * frameMs),
    );
    this.timerAtMs =
      overdueMs < SETTLE_MS ? Math.max(dueAtMs, nowMs) + frameMs * blend(1, 1 / RECENT_FRAMES, roughness) : undefined;
  }

  /** The share of the rate that is left while this backlog drains. */
  #drainFactor(backlogMs: number): number {
    if (backlogMs <= 0) return 1;
    const { loopMs, stallRisk } = this.#delay;
    const { frameMs, recentMs } = this.#source;
    // An encoder cannot follow a deep dip in time to matter, unless the link may be about to stop altogether.
    const steady = Math.exp(-backlogMs / ((2 * recentMs) / 3 + loopMs));
    return blend(steady, Math.max(1 - backlogMs / (this.#tuning.drainLoops * Math.max(loopMs, frameMs)), 0), stallRisk);
  }
}
