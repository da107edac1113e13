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
/** The most that a flow which was taken over gains in a span, until it has met congestion. */
const TAKEOVER_GROWTH = 1.1;
/** Frames vary in size, and would queue behind a pacer that ran at their mean rate. */
const SOURCE_SHARE = 0.9;
const FEEDBACKS_PER_RTT = 4;
const SLOW_START = 1;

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
  #reportedAtMs: number;

  constructor({ startBitrate, swapped, path }: ControllerContext) {
    this.pacingBitrate = startBitrate;
    this.#target = new SourceTarget(startBitrate, path.nowMs);
    this.#swapped = swapped && path.hasRtt;
    this.#figures = { reportedBitrate: startBitrate, windowPackets: 0, state: 0 };
    this.#reportedAtMs = path.nowMs;
  }

  get targetBitrate(): number {
    return this.#target.bitrate;
  }

  onPacketSent(_packet: SentPacket, path: PathState): void {
    if (this.timerAtMs === undefined) this.#setTimer(path);
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    this.#delivery.update(feedback.acked, spanMs(path));
    this.#sawLoss ||= feedback.lost.length > 0;
    this.feedbackIntervalMs = path.smoothedRttMs / FEEDBACKS_PER_RTT;
    this.#target.onFeedback(feedback, path, SOURCE_SHARE * this.pacingBitrate, this.#starting);
    this.#setTimer(path);
  }

  onReport([bitrate = NaN, windowPackets = NaN, state = NaN]: readonly number[], path: PathState): void {
    if (!(bitrate >= 0) || !Number.isFinite(bitrate + windowPackets) || STATES[state] === undefined) return;
    Object.assign(this.#figures, { reportedBitrate: bitrate, windowPackets, state });
    if (state > SLOW_START && STATES[state] !== 'gap') this.#starting = false;
    this.pacingBitrate = clamp(Math.min(bitrate, this.#ceiling(path)), path.minBitrate, path.maxBitrate);
    this.#sawLoss = false;
    this.#reportedAtMs = path.nowMs;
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

  /** A report may be the word of a hostile peer: it can raise the rate to no more than twice what is delivered. */
  #ceiling(path: PathState): number {
    const proven = 2 * this.#delivery.bitrate;
    const ceiling = this.#sawLoss && proven > 0 ? proven : Math.max(proven, this.pacingBitrate);
    if (!this.#swapped || !this.#starting) return ceiling;
    const spans = Math.min((path.nowMs - this.#reportedAtMs) / spanMs(path), 1);
    return Math.min(ceiling, this.pacingBitrate * TAKEOVER_GROWTH ** spans);
  }

  #setTimer(path: PathState): void {
    // A report may be held for an RTT, and the packet that prompts it may be slow to leave.
    const waitMs =
      timeoutMs(path) + 2 * Math.max(path.smoothedRttMs, (8000 * path.maxPacketBytes) / this.pacingBitrate);
    this.timerAtMs = path.bytesInFlight > 0 ? path.nowMs + waitMs : undefined;
  }
}

const spanMs = (path: PathState): number => Math.max(path.smoothedRttMs, MIN_SPAN_MS);
