import type {
  AckedPacket,
  CongestionController,
  ControllerContext,
  Feedback,
  PathState,
  Probe,
  SentPacket,
} from '@paceline/core';
import { withinLimits } from '../shared/rate-limits.js';
import { AcknowledgedRate } from './acknowledged-rate.js';
import { Aimd } from './aimd.js';
import { InterArrival } from './inter-arrival.js';
import { LossBound } from './loss-bound.js';
import { OveruseDetector } from './overuse-detector.js';
import { Prober } from './prober.js';
import { Pushback } from './pushback.js';
import { SendBudget } from './send-budget.js';
import { Trendline } from './trendline.js';

/** The shortest of libwebrtc's intervals for transport-wide feedback. */
const FEEDBACK_INTERVAL_MS = 50;
/** After this long without feedback, the delay's history says nothing of the path. */
const STREAM_TIMEOUT_MS = 2000;
/** A probe cannot take the estimate below this share of the acknowledged rate. */
const PROBE_FLOOR_SHARE = 0.85;

/** The lesser of a delay-based (§5) and a loss-based (§6) estimate, both made at the sender (§3). */
export class Gcc implements CongestionController {
  readonly feedbackIntervalMs: number = FEEDBACK_INTERVAL_MS;
  readonly #path: PathState;
  #interArrival = new InterArrival();
  #trendline = new Trendline();
  #detector = new OveruseDetector();
  readonly #acknowledged = new AcknowledgedRate();
  readonly #lossBound = new LossBound();
  readonly #budget: SendBudget;
  readonly #aimd: Aimd;
  readonly #prober: Prober;
  readonly #pushback: Pushback;
  #heardAtMs: number;

  constructor({ startBitrate, swapped, path }: ControllerContext) {
    this.#path = path;
    this.#budget = new SendBudget(swapped);
    this.#aimd = new Aimd(startBitrate, path);
    this.#prober = new Prober(path, swapped ? undefined : startBitrate);
    this.#pushback = new Pushback(startBitrate, path);
    this.#heardAtMs = path.nowMs;
  }

  get targetBitrate(): number {
    return this.#estimateBitrate * this.#pushback.share;
  }

  get pacingBitrate(): number {
    return this.#estimateBitrate * this.#budget.pacingFactor;
  }

  get windowBytes(): number {
    return this.#pushback.limitBytes;
  }

  get timerAtMs(): number | undefined {
    return this.#pushback.stepAtMs;
  }

  get probe(): Probe | undefined {
    return this.#prober.probe;
  }

  get #estimateBitrate(): number {
    return withinLimits(Math.min(this.#aimd.bitrate, this.#lossBound.bitrate), this.#path);
  }

  onPacketSent(packet: SentPacket, path: PathState): void {
    const bitrate = this.#estimateBitrate;
    this.#budget.onPacketSent(packet.bytes, bitrate, path.nowMs);
    const mayProbe = this.#detector.usage === 'normal' && this.#lossBound.bitrate === Infinity;
    this.#prober.onPacketSent(packet, bitrate, mayProbe ? this.#budget.appLimitedSinceMs : Infinity);
    this.#pushback.schedule(path);
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    const timed = feedback.acked.filter((packet) => packet.timed);
    this.#acknowledged.update(feedback.acked);
    const ackedBitrate = this.#acknowledged.bitrate;
    this.#detect(timed, path.nowMs);

    const { usage } = this.#detector;
    const probedBitrate = this.#prober.measure(timed, this.#aimd.bitrate);
    if (probedBitrate === undefined || usage === 'overuse') this.#aimd.update(usage, ackedBitrate);
    else this.#aimd.set(Math.max(probedBitrate, Math.min(this.#aimd.bitrate, PROBE_FLOOR_SHARE * (ackedBitrate ?? 0))));

    const isAppLimited = this.#budget.appLimitedSinceMs < Infinity;
    this.#lossBound.update(feedback, this.#aimd.bitrate, isAppLimited ? undefined : ackedBitrate);
    this.#pushback.onFeedback(this.#estimateBitrate, path);
  }

  onTimer(path: PathState): void {
    this.#pushback.step(path);
  }

  figures(): Record<string, number> {
    return {
      delayBasedBitrate: this.#aimd.bitrate,
      estimateBitrate: this.#estimateBitrate,
      acknowledgedBitrate: this.#acknowledged.bitrate ?? 0,
      trendMs: this.#trendline.trendMs,
      thresholdMs: this.#detector.thresholdMs,
      lossRatio: this.#lossBound.lossRatio,
    };
  }

  /** §5.2 to §5.4. */
  #detect(packets: readonly AckedPacket[], nowMs: number): void {
    if (nowMs - this.#heardAtMs > STREAM_TIMEOUT_MS) {
      this.#interArrival = new InterArrival();
      this.#trendline = new Trendline();
      this.#detector = new OveruseDetector();
    }
    this.#heardAtMs = nowMs;
    for (const packet of [...packets].sort((a, b) => a.arrivedAtMs - b.arrivedAtMs)) {
      const delta = this.#interArrival.add(packet);
      if (!delta) continue;
      this.#trendline.add(delta);
      this.#detector.update(this.#trendline.trendMs, delta);
    }
  }
}
