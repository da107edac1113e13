import type { CongestionController, ControllerContext, Feedback, PathState, SentPacket } from '@paceline/core';
import { DeliveryRate } from '../shared/delivery-rate.js';
import { equationWindow } from '../shared/equation.js';
import { LossHistory } from '../shared/loss-history.js';
import { RecentMax } from '../shared/recent-max.js';
import { SourceTarget } from '../shared/source-target.js';
import { RoundTrip } from './round-trip.js';

export interface TfrcOptions {
  /** Slow down while the RTT is above its mean (RFC 5348 §4.5). True unless given. */
  readonly oscillationReduction?: boolean;
  /** Speed up sooner when loss stops (§5.5). True unless given. */
  readonly historyDiscounting?: boolean;
  /** TFRC-SP (RFC 4828), for audio: the byte rate of TCP with full packets, at up to 100 packets a second. */
  readonly smallPackets?: boolean;
}

/** t_mbi. */
const MAX_PACKET_INTERVAL_MS = 64_000;
const FIRST_TIMEOUT_MS = 2000;
/** On a short path, four RTTs are less than the gap between two frames. */
const MIN_TIMEOUT_MS = 200;
/** The receive rate is measured over at least a frame. */
const MIN_SPAN_MS = 40;
/** A source that runs dry between frames but fills this share of its rate is not data-limited. */
const FULL_USE = 0.75;
const NOMINAL_PACKET_BYTES = 1500;
const MIN_SMALL_PACKET_INTERVAL_MS = 10;

/** Sections and symbols are those of RFC 5348. */
export class Tfrc implements CongestionController {
  readonly windowBytes = Infinity;
  timerAtMs: number | undefined;
  readonly #options: Required<TfrcOptions>;
  readonly #history: LossHistory;
  readonly #rtt: RoundTrip;
  readonly #delivery = new DeliveryRate();
  /** X_recv_set. */
  readonly #received: RecentMax;
  /** Until then the set also holds its first item, Infinity. Undefined before the first feedback. */
  #unlimitedUntilMs: number | undefined;
  readonly #target: SourceTarget;
  readonly #startBitrate: number;
  readonly #firstSequence: number;
  /** X. */
  #allowedBitrate: number;
  /** s. */
  #segmentBytes: number;
  #largestPacketBytes = 0;
  #lastPacketBytes: number;
  /** tld. */
  #doubledAtMs: number;
  #idle = true;
  /** Set from a swap until the flow's packet size is known, and with it the history that gives its rate. */
  #takingOver: boolean;

  constructor({ startBitrate, swapped, path }: ControllerContext, options: Required<TfrcOptions>) {
    this.#options = options;
    this.#history = new LossHistory(path.nextSequence, {
      discounting: options.historyDiscounting,
      countShortIntervals: options.smallPackets,
    });
    this.#rtt = new RoundTrip(path.smoothedRttMs, path.hasRtt ? path.nowMs : undefined);
    this.#received = new RecentMax(0, path.nowMs);
    this.#target = new SourceTarget(startBitrate, path.nowMs);
    this.#startBitrate = startBitrate;
    this.#firstSequence = path.nextSequence;
    this.#allowedBitrate = startBitrate;
    this.#segmentBytes = path.maxPacketBytes;
    this.#lastPacketBytes = path.maxPacketBytes;
    this.#doubledAtMs = path.nowMs;
    this.#takingOver = swapped && path.hasRtt;
  }

  /** X_inst. */
  get pacingBitrate(): number {
    const { oscillationReduction, smallPackets } = this.#options;
    const bitrate = Math.max(this.#allowedBitrate * (oscillationReduction ? this.#rtt.damping : 1), this.#leastBitrate);
    return smallPackets ? Math.min(bitrate, (this.#lastPacketBytes * 8000) / MIN_SMALL_PACKET_INTERVAL_MS) : bitrate;
  }

  get targetBitrate(): number {
    return this.#target.bitrate;
  }

  get feedbackIntervalMs(): number {
    // Slow start sees its overshoot sooner this way, and the first packet is answered at once (§6.3).
    return this.#history.lossEventRate === 0 ? 0 : this.#rtt.meanMs;
  }

  onPacketSent({ bytes }: SentPacket, path: PathState): void {
    this.#lastPacketBytes = bytes;
    this.#largestPacketBytes = Math.max(this.#largestPacketBytes, bytes);
    const nominalBytes = Math.min(NOMINAL_PACKET_BYTES, path.maxPacketBytes);
    this.#segmentBytes = this.#options.smallPackets ? nominalBytes : this.#largestPacketBytes;
    if (this.timerAtMs === undefined) this.#setTimer(path);
    this.#idle = false;
  }

  /** §4.3. */
  onFeedback(feedback: Feedback, path: PathState): void {
    if (this.#slowStarting) this.#rtt.reset(path.smoothedRttMs, path.nowMs);
    else if (feedback.acked.length > 0) this.#rtt.add(path.latestRttMs, path.nowMs);
    this.#delivery.update(feedback.acked, this.#spanMs);
    if (this.#unlimitedUntilMs === undefined) {
      // §4.2: the clocks of slow start run from the first sample. A flow that is taken over has a receive rate already.
      this.#doubledAtMs = path.nowMs;
      this.#unlimitedUntilMs = this.#takingOver ? -Infinity : path.nowMs + 2 * this.#rtt.meanMs;
    }
    if (this.#takingOver && path.nextSequence > this.#firstSequence) {
      this.#takingOver = false;
      this.#history.seed(this.#packetsPerRtt(this.#allowedBitrate), this.#firstSequence);
      this.#received.reset(this.#allowedBitrate, path.nowMs);
    }
    if (!this.#takingOver) this.#updateRate(feedback, path);
    this.#target.onFeedback(feedback, path, this.#sourceBitrate(path), this.#slowStarting);
    this.#setTimer(path);
  }

  /** §4.4: no feedback. The rate halves, and after a loss the receive limit is left at the result. */
  onTimer(path: PathState): void {
    const hasLoss = this.#history.lossEventRate > 0;
    const keptBitrate = hasLoss ? this.#received.value : this.#allowedBitrate / 2;
    if (this.#idle && keptBitrate < this.#recoverBitrate) {
      this.timerAtMs = undefined;
      return;
    }
    this.#allowedBitrate = Math.max(this.#allowedBitrate / 2, this.#leastBitrate);
    if (hasLoss) this.#received.reset(this.#allowedBitrate / 2, path.nowMs);
    this.#target.limitTo(this.#allowedBitrate);
    this.#setTimer(path);
  }

  figures(): Record<string, number> {
    const { lossEventRate, averageInterval } = this.#history;
    return {
      allowedBitrate: this.#allowedBitrate,
      receivedBitrate: this.#delivery.bitrate,
      lossEventRate,
      averageLossInterval: lossEventRate === 0 ? 0 : averageInterval,
      meanRttMs: this.#rtt.meanMs,
    };
  }

  #updateRate(feedback: Feedback, path: PathState): void {
    // §6.3.1: the first loss leaves the rate at what was getting through, and at least a packet every two RTTs.
    const seedPackets = Math.max(this.#packetsPerRtt(Math.max(this.#received.value, this.#delivery.bitrate)), 0.5);
    const earlierLossEventRate = this.#history.lossEventRate;
    const lossBegan = this.#history.update(feedback, this.#rtt.meanMs, seedPackets);
    const { lossEventRate } = this.#history;
    const limitBitrate = this.#receiveLimit(lossBegan || lossEventRate > earlierLossEventRate, path.nowMs);
    if (lossEventRate > 0) {
      const equationBitrate = equationWindow(lossEventRate) * this.#bitrateOf(this.#segmentBytes);
      this.#allowedBitrate = Math.max(Math.min(equationBitrate, limitBitrate), this.#leastBitrate);
    } else if (path.nowMs - this.#doubledAtMs >= this.#rtt.meanMs) {
      this.#allowedBitrate = Math.max(Math.min(2 * this.#allowedBitrate, limitBitrate), this.#recoverBitrate);
      this.#doubledAtMs = path.nowMs;
    }
  }

  /** recv_limit. */
  #receiveLimit(hasLossGrown: boolean, nowMs: number): number {
    const received = this.#received;
    const { bitrate, appLimited } = this.#delivery;
    if (!appLimited || bitrate >= FULL_USE * this.#allowedBitrate) {
      // A receiver that reports once per RTT never reports less than a packet in it (§6.2).
      received.add(Math.max(bitrate, this.#bitrateOf(this.#largestPacketBytes)), nowMs, this.#spanMs);
      return nowMs < (this.#unlimitedUntilMs ?? 0) ? Infinity : 2 * received.value;
    }
    this.#unlimitedUntilMs = -Infinity;
    if (hasLossGrown) {
      received.reset(Math.max(received.value / 2, 0.85 * bitrate), nowMs);
      return received.value;
    }
    received.reset(Math.max(received.value, bitrate), nowMs);
    return 2 * received.value;
  }

  /** A source of small packets can use more than its present pace, by making them larger. */
  #sourceBitrate(path: PathState): number {
    if (!this.#options.smallPackets) return this.pacingBitrate;
    return Math.min(this.#allowedBitrate, (path.maxPacketBytes * 8000) / MIN_SMALL_PACKET_INTERVAL_MS);
  }

  #setTimer(path: PathState): void {
    const twoPacketsMs = (2 * this.#segmentBytes * 8000) / this.#allowedBitrate;
    const rttsMs = path.hasRtt ? 4 * this.#rtt.meanMs : FIRST_TIMEOUT_MS;
    this.timerAtMs = path.nowMs + Math.max(rttsMs, twoPacketsMs, MIN_TIMEOUT_MS);
    this.#idle = true;
  }

  get #slowStarting(): boolean {
    return this.#history.lossEventRate === 0 && !this.#takingOver;
  }

  get #spanMs(): number {
    return Math.max(this.#rtt.meanMs, MIN_SPAN_MS);
  }

  get #leastBitrate(): number {
    return (this.#segmentBytes * 8000) / MAX_PACKET_INTERVAL_MS;
  }

  /** recover_rate: TCP's initial window in each RTT (§4.2), if the application started no slower. */
  get #recoverBitrate(): number {
    const initialWindowBytes = Math.min(4 * this.#segmentBytes, Math.max(2 * this.#segmentBytes, 4380));
    return Math.min(this.#bitrateOf(initialWindowBytes), this.#startBitrate);
  }

  #bitrateOf(bytesPerRtt: number): number {
    return (bytesPerRtt * 8000) / this.#rtt.meanMs;
  }

  #packetsPerRtt(bitrate: number): number {
    return bitrate / this.#bitrateOf(this.#segmentBytes);
  }
}
