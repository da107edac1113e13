import {
  type CongestionController,
  type ControllerContext,
  clamp,
  type Feedback,
  type PathState,
  type SentPacket,
} from '@paceline/core';
import { timeoutMs } from '../shared/ack-clock.js';
import { DeliveryRate } from '../shared/delivery-rate.js';
import { SourceTarget } from '../shared/source-target.js';
import { STATES } from './emulator.js';

/** Several frames of video, so that the pauses between them average out. */
const MIN_SPAN_MS = 100;
/** A report may be the word of a hostile peer, so it can raise the rate only to this much of what is delivered. */
const HEADROOM = 2;
/** The half always begins in slow start. A flow that was taken over is near its rate already, and must not double. */
const TAKEOVER_HEADROOM = 1.25;
/** Frames vary in size, and would queue behind a pacer that ran at their mean rate. */
const SOURCE_SHARE = 0.9;
const FEEDBACKS_PER_RTT = 4;

/** Paces at the rate that the receiver half reports, as far as its own deliveries bear that out. */
export class TearSender implements CongestionController {
  readonly windowBytes = Infinity;
  pacingBitrate: number;
  feedbackIntervalMs = 0;
  timerAtMs: number | undefined;
  readonly #delivery = new DeliveryRate();
  readonly #target: SourceTarget;
  readonly #swapped: boolean;
  readonly #figures: { reportedBitrate: number; windowPackets: number; state: number };
  #starting = true;
  #sawLoss = false;

  constructor({ startBitrate, swapped, path }: ControllerContext) {
    // After a swap it is the source that is to go on at the rate so far.
    this.pacingBitrate = swapped ? startBitrate / SOURCE_SHARE : startBitrate;
    this.#target = new SourceTarget(startBitrate, path.nowMs);
    this.#swapped = swapped && path.hasRtt;
    this.#figures = { reportedBitrate: startBitrate, windowPackets: 0, state: 0 };
  }

  get targetBitrate(): number {
    return this.#target.bitrate;
  }

  onPacketSent(_packet: SentPacket, path: PathState): void {
    if (this.timerAtMs === undefined) this.#setTimer(path);
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    this.#delivery.update(feedback.acked, Math.max(path.smoothedRttMs, MIN_SPAN_MS));
    this.#sawLoss ||= feedback.lost.length > 0;
    this.feedbackIntervalMs = path.smoothedRttMs / FEEDBACKS_PER_RTT;
    this.#target.onFeedback(feedback, path, SOURCE_SHARE * this.pacingBitrate, this.#starting);
    this.#setTimer(path);
  }

  onReport([bitrate = NaN, windowPackets = NaN, state = NaN, starting]: readonly number[], path: PathState): void {
    if (!(bitrate >= 0) || !Number.isFinite(bitrate + windowPackets) || STATES[state] === undefined) return;
    Object.assign(this.#figures, { reportedBitrate: bitrate, windowPackets, state });
    this.#starting = starting === 1;
    // Before any congestion, a report on a source that leaves its rate unused has no grounds to lower it.
    const floor = this.#starting && this.#delivery.appLimited && !this.#sawLoss ? this.pacingBitrate : 0;
    this.pacingBitrate = clamp(clamp(bitrate, floor, this.#ceiling()), path.minBitrate, path.maxBitrate);
    this.#sawLoss = false;
  }

  /** The receiver cannot report packets that never reach it, so silence halves the rate here. */
  onTimer(path: PathState): void {
    this.pacingBitrate = Math.max(this.pacingBitrate / 2, path.minBitrate);
    this.#target.limitTo(this.pacingBitrate);
    this.#setTimer(path);
  }

  figures(): Record<string, number> {
    return { ...this.#figures };
  }

  /** Without loss, a source that pauses keeps the rate that it had. */
  #ceiling(): number {
    const proven = (this.#swapped && this.#starting ? TAKEOVER_HEADROOM : HEADROOM) * this.#delivery.bitrate;
    return this.#sawLoss && proven > 0 ? proven : Math.max(proven, this.pacingBitrate);
  }

  #setTimer(path: PathState): void {
    // A report may be held for an RTT, and the packet that prompts it may be slow to leave.
    const waitMs =
      timeoutMs(path) + 2 * Math.max(path.smoothedRttMs, (8000 * path.maxPacketBytes) / this.pacingBitrate);
    this.timerAtMs = path.bytesInFlight > 0 ? path.nowMs + waitMs : undefined;
  }
}
