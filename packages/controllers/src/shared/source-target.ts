import { approach, type Feedback, type PathState } from '@paceline/core';
import { DeliveryRate } from './delivery-rate.js';

/** Several frames of video, so that the gaps between them average out. */
const MIN_SPAN_MS = 100;
/** An encoder answers late, so a target that rose as fast as it falls would swing about the link's rate. */
const RISE_MS = 1500;
const FALL_MS = 250;
const SLOW_START_MS = 30;
const BACKLOG_MS = 100;
/** A backlog at the sender is worked off over about this time. */
const DRAIN_MS = 800;
const LEAST_SHARE = 0.25;
const SLOW_START_HEADROOM = 1.5;

/** Turns the rate that a controller allows, which moves with every ack, into one that an encoder can follow. */
export class SourceTarget {
  bitrate: number;
  readonly #delivery = new DeliveryRate();
  #smoothedBitrate: number;
  /** The rate before feedback stopped, to which the way back is fast. 0 once it is reached, or proves too much. */
  #resumeBitrate = 0;
  #resumedAtMs = Infinity;
  #queuedBytes = 0;
  #backlogBytes = 0;
  #updatedAtMs: number;

  constructor(startBitrate: number, nowMs: number) {
    this.bitrate = startBitrate;
    this.#smoothedBitrate = startBitrate;
    this.#updatedAtMs = nowMs;
  }

  onFeedback(feedback: Feedback, path: PathState, allowedBitrate: number, slowStarting: boolean): void {
    this.#delivery.update(feedback.acked, Math.max(path.smoothedRttMs, MIN_SPAN_MS));
    const elapsedMs = Math.min(path.nowMs - this.#updatedAtMs, FALL_MS);
    this.#updatedAtMs = path.nowMs;

    const wanted = Math.min(allowedBitrate, this.#provenBitrate(slowStarting));
    this.#resumedAtMs = Math.min(this.#resumedAtMs, path.nowMs);
    const congested = (feedback.lost.at(-1)?.sentAtMs ?? -Infinity) > this.#resumedAtMs;
    if (congested || this.#smoothedBitrate >= this.#resumeBitrate) this.#resumeBitrate = 0;
    const rising = wanted > this.#smoothedBitrate && this.#delivery.appLimited && this.#resumeBitrate === 0;
    const lagMs = slowStarting ? SLOW_START_MS : rising ? RISE_MS : FALL_MS;
    this.#smoothedBitrate = approach(this.#smoothedBitrate, wanted, elapsedMs / lagMs);

    // Only what waited from one feedback to the next: a frame that has just come is no backlog.
    const standingBytes = Math.min(path.queuedBytes, this.#queuedBytes) * path.overheadFactor;
    this.#queuedBytes = path.queuedBytes;
    this.#backlogBytes = approach(this.#backlogBytes, standingBytes, elapsedMs / BACKLOG_MS);
    this.#publish();
  }

  /** Falls at once to a rate, as when feedback stops. */
  limitTo(bitrate: number): void {
    this.#resumedAtMs = Infinity;
    this.#resumeBitrate = Math.max(this.#resumeBitrate, this.#smoothedBitrate);
    this.#smoothedBitrate = Math.min(this.#smoothedBitrate, bitrate);
    this.#publish();
  }

  /** The most that the flow's own deliveries give grounds for. */
  #provenBitrate(slowStarting: boolean): number {
    const { bitrate, appLimited } = this.#delivery;
    // A sender that never ran dry gets no more than it got, whatever the controller allows on paper.
    if (!appLimited && bitrate > 0) return slowStarting ? SLOW_START_HEADROOM * bitrate : bitrate;
    return Math.max(2 * bitrate, this.#smoothedBitrate);
  }

  #publish(): void {
    const drainBitrate = (this.#backlogBytes * 8000) / DRAIN_MS;
    this.bitrate = Math.max(this.#smoothedBitrate - drainBitrate, this.#smoothedBitrate * LEAST_SHARE);
  }
}
