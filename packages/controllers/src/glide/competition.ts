import { type Feedback, type PathState, ProbeTrain, TICKS_PER_MS } from '@paceline/core';
import { average } from './blend.js';
import type { CapacityEstimator } from './capacity-estimator.js';
import type { DelayEstimator } from './delay-estimator.js';
import { MAX_EXTRAPOLATION, SETTLE_MS, STEADY_GAIN } from './scales.js';

/** More queue than flows like this one keep between them. */
const FOREIGN_QUEUE_MS = 20;
/** Such flows could still take each other for TCP. So this often they all halve, and the other must show again. */
const RETEST_EVERY_MS = 8000;
/** RFC 9438 §4.3: a cut that video bears better than a half. */
const DECREASE = 0.7;
/** For each round trip. With that cut, 0.53 of a segment would match Reno; the retests cost the rest. */
const INCREASE_BYTES = 1500;
/** An even share with one other flow, and a little for the retests. */
const MAX_LINK_SHARE = 0.65;
/** Flows like this one do not press each other this far. */
const STARVED_LINK_SHARE = 1 / 24;
/** Under 160 kbit/s, a queue is reason enough to measure the link. */
const STARVED_BYTES_PER_MS = 20;
/**
 * A flow that joins TCP takes its queue's troughs for an empty path, and gives way to every peak. So once it stays
 * under this share, or under 400 kbit/s of a link not yet measured, half the usual queue is suspect.
 */
const LOW_LINK_SHARE = 1 / 12;
const LOW_BYTES_PER_MS = 50;

/** The rate that TCP would have, as a floor for as long as a loss-based flow keeps the queue full. */
export class Competition {
  bytesPerMs = 0;
  /** Packets sent back to back leave the bottleneck at its own rate, whatever is queued ahead of them. */
  probe: ProbeTrain | undefined;
  #isPresent = false;
  #queuedAtMs = -Infinity;
  #unqueuedAtMs = 0;
  #lowMs = 0;
  /** A loss with no queue shows that this path's losses need not be overflows. */
  #chanceLossAtMs = -Infinity;
  #peakQueueMs = 0;
  #linkBytesPerMs = 0;
  #probeDueAtMs = -Infinity;
  /** Counted from the queue's beginning, which all flows see at once. */
  #testFromMs = 0;
  #windowBytes = 0;
  #isSlowStart = true;
  #cutAtMs = 0;
  #rttMs = 0;
  #updatedAtMs = 0;

  onFeedback(feedback: Feedback, delay: DelayEstimator, capacity: CapacityEstimator, path: PathState): void {
    const { bytesPerMs, deliveredBytesPerMs: delivered } = capacity;
    const { nowMs, latestRttMs, smoothedRttMs, maxPacketBytes } = path;
    const { queueMs } = delay;
    const isQueued = queueMs - delay.freeMs > FOREIGN_QUEUE_MS;
    const lostAtMs = feedback.lost.at(-1)?.sentAtMs ?? -Infinity;
    const elapsedMs = Math.min(nowMs - this.#updatedAtMs, delay.loopMs);
    // A rough link makes queues and losses of its own.
    const doubt = this.#windowBytes > 0 ? 0 : delay.roughness;
    this.#updatedAtMs = nowMs;
    this.#startTestIfDue(path);
    this.#isPresent ||=
      isQueued && bytesPerMs < STARVED_LINK_SHARE * this.#linkBytesPerMs && this.#windowBytes === 0 && doubt === 0;
    const isLow = this.#windowBytes === 0 && bytesPerMs < (LOW_LINK_SHARE * this.#linkBytesPerMs || LOW_BYTES_PER_MS);
    this.#lowMs = isLow ? this.#lowMs + elapsedMs : 0;
    if (!isQueued) this.#unqueuedAtMs = nowMs;
    if (isQueued || (this.#lowMs > SETTLE_MS && queueMs > FOREIGN_QUEUE_MS / 2))
      this.#onQueued(queueMs, lostAtMs, doubt, capacity, path);
    else if (this.#windowBytes === 0 && feedback.lost.length > 0) this.#chanceLossAtMs = nowMs;
    if (!this.probe) return;
    this.probe.onFeedback(feedback);
    this.#linkBytesPerMs = this.probe.bounds(1 / TICKS_PER_MS).atLeastBitrate / 8000 || this.#linkBytesPerMs;
    if (this.#windowBytes === 0) {
      // The queue is another's only if the link is much faster than this flow.
      if (!this.#isPresent || this.#linkBytesPerMs <= 2 * delivered) return;
      this.#windowBytes = 2 * maxPacketBytes;
      this.#isSlowStart = true;
      this.#cutAtMs = nowMs;
      this.#rttMs = latestRttMs;
    }
    // The RTT falls slowly. A true window would keep the queue full after the other flow had left.
    if (this.#isPresent && isQueued) {
      this.#rttMs = Math.max(average(this.#rttMs, latestRttMs, elapsedMs, SETTLE_MS), smoothedRttMs / STEADY_GAIN);
    }
    // The window grows only while the source uses it (RFC 7661).
    if (this.#isPresent && this.bytesPerMs < MAX_EXTRAPOLATION * delivered) {
      for (const { bytes } of feedback.acked) {
        this.#windowBytes += this.#isSlowStart ? bytes : (INCREASE_BYTES * bytes) / this.#windowBytes;
      }
    }
    if (lostAtMs > this.#cutAtMs) {
      this.#cutAtMs = nowMs;
      this.#isSlowStart = false;
      this.#windowBytes = Math.max(this.#windowBytes * DECREASE, maxPacketBytes);
    }
    const mostBytes = MAX_LINK_SHARE * this.#linkBytesPerMs * this.#rttMs;
    // From here on it must grow no faster than QUIC's window, which has been as small.
    if (this.#windowBytes > mostBytes) this.#isSlowStart = false;
    this.#windowBytes = Math.min(this.#windowBytes, mostBytes);
    this.bytesPerMs = this.#windowBytes / this.#rttMs / (this.#isPresent ? 1 : 2);
  }

  /** In a deep buffer TCP's queue stands although this flow gives way. In a shallow one it returns, and overflows. */
  #onQueued(
    queueMs: number,
    lostAtMs: number,
    doubt: number,
    { bytesPerMs, deliveredBytesPerMs: delivered }: CapacityEstimator,
    { nowMs, maxPacketBytes }: PathState,
  ): void {
    const mayOverflow = doubt < 1 && nowMs > this.#chanceLossAtMs + RETEST_EVERY_MS;
    this.#queuedAtMs = nowMs;
    this.#peakQueueMs = Math.max(this.#peakQueueMs, queueMs);
    this.#isPresent ||= nowMs - this.#unqueuedAtMs > SETTLE_MS * (this.#windowBytes > 0 ? 2 / 3 : 3 / 2 + 2 * doubt);
    this.#isPresent ||= mayOverflow && lostAtMs > this.#testFromMs + SETTLE_MS / 2;
    // A starved flow's small packets slip into a full buffer. A probe at the queue's peak does not.
    const isAtPeak = mayOverflow && nowMs > this.#testFromMs + SETTLE_MS && queueMs > this.#peakQueueMs / STEADY_GAIN;
    const mayBeStarved = doubt === 0 && bytesPerMs < STARVED_BYTES_PER_MS;
    // A probe that was held up shows too slow a link, and would cap the floor for good.
    const needsLinkRate =
      this.#windowBytes === 0 || this.bytesPerMs * STEADY_GAIN > MAX_LINK_SHARE * this.#linkBytesPerMs;
    if (nowMs < this.#probeDueAtMs || !(this.#isPresent ? needsLinkRate : isAtPeak || mayBeStarved)) return;
    const bytes = Math.min(
      FOREIGN_QUEUE_MS * (this.#linkBytesPerMs || delivered),
      MAX_EXTRAPOLATION ** 2 * maxPacketBytes,
    );
    this.probe = new ProbeTrain(bytes, Infinity, maxPacketBytes);
    this.#probeDueAtMs = nowMs + (this.#isPresent || !this.#linkBytesPerMs ? SETTLE_MS / 2 : RETEST_EVERY_MS / 2);
  }

  #startTestIfDue({ nowMs, latestRttMs }: PathState): void {
    // No share of a link is worth a queue of a second.
    const isGone = nowMs - this.#queuedAtMs > SETTLE_MS || latestRttMs > SETTLE_MS / 2;
    if (!isGone && nowMs < this.#testFromMs + RETEST_EVERY_MS) return;
    this.#peakQueueMs /= STEADY_GAIN;
    this.#testFromMs = this.#unqueuedAtMs = nowMs;
    this.#isPresent = false;
    if (!isGone) return;
    this.#windowBytes = this.bytesPerMs = this.#peakQueueMs = this.#linkBytesPerMs = 0;
    this.probe = undefined;
  }
}
