import type { Feedback, PathState } from '@paceline/core';
import { DeliveryRate } from './delivery-rate.js';

/** Several frames of video, so that the gaps between them average out. */
const MIN_SPAN_MS = 100;
const SMOOTHING_MS = 250;
const SLOW_START_SMOOTHING_MS = 30;
/** A backlog at the sender is worked off over about this time. */
const DRAIN_MS = 500;
const LEAST_SHARE = 0.25;

/** Turns the rate that a controller allows, which moves with every ack, into one that an encoder can follow. */
export class SourceTarget {
  bitrate: number;
  readonly #delivery = new DeliveryRate();
  #smoothedBitrate: number;
  #backlogBytes = 0;
  #updatedAtMs: number;

  constructor(startBitrate: number, nowMs: number) {
    this.bitrate = startBitrate;
    this.#smoothedBitrate = startBitrate;
    this.#updatedAtMs = nowMs;
  }

  onFeedback(feedback: Feedback, path: PathState, allowedBitrate: number, slowStarting: boolean): void {
    this.#delivery.update(feedback.acked, Math.max(path.smoothedRttMs, MIN_SPAN_MS));
    const elapsedMs = Math.min(path.nowMs - this.#updatedAtMs, SMOOTHING_MS);
    this.#updatedAtMs = path.nowMs;

    const wanted = Math.min(allowedBitrate, this.#provenBitrate(slowStarting));
    const gain = 1 - Math.exp(-elapsedMs / (slowStarting ? SLOW_START_SMOOTHING_MS : SMOOTHING_MS));
    this.#smoothedBitrate += (wanted - this.#smoothedBitrate) * gain;
    this.#backlogBytes += (path.queuedBytes * path.overheadFactor - this.#backlogBytes) * gain;
    this.#publish();
  }

  /** Falls at once to a rate, as when feedback stops. */
  limitTo(bitrate: number): void {
    this.#smoothedBitrate = Math.min(this.#smoothedBitrate, bitrate);
    this.#publish();
  }

  /** The most that the flow's own deliveries give grounds for. */
  #provenBitrate(slowStarting: boolean): number {
    const { bitrate, appLimited } = this.#delivery;
    // A sender that never ran dry gets no more than it got, whatever the controller allows on paper.
    if (!appLimited && !slowStarting && bitrate > 0) return bitrate;
    return Math.max(2 * bitrate, this.#smoothedBitrate);
  }

  #publish(): void {
    const drainBitrate = (this.#backlogBytes * 8000) / DRAIN_MS;
    this.bitrate = Math.max(this.#smoothedBitrate - drainBitrate, this.#smoothedBitrate * LEAST_SHARE);
  }
}
