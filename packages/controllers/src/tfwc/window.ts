import type { ControllerContext, Feedback, PathState } from '@paceline/core';
import { growthLimitBytes, sumBytes, type Usage, type WindowRule } from '../shared/ack-clock.js';
import { equationWindow, packetIntervalMs } from '../shared/equation.js';
import { LossHistory } from '../shared/loss-history.js';
import { type SlowStartOptions, slowStartIncrease } from '../shared/slow-start.js';

export interface TfwcOptions extends SlowStartOptions {
  /** Send by a timer when the equation gives a window under two packets. True unless given. */
  readonly rateMode?: boolean;
}

/** Under this window, one loss stops the ack clock, so a timer sends in its place (5.4.1). */
const RATE_MODE_BELOW_PACKETS = 2;
/** TCP's least time-out. */
const MIN_TIMEOUT_MS = 200;
const MAX_PACKET_INTERVAL_MS = 64_000;

/** TFWC's window. Sections are those of Choi, "Design and Analysis for TCP-Friendly Window-based Congestion Control". */
export class EquationWindow implements WindowRule {
  windowBytes = 0;
  timedBitrate: number | undefined;
  readonly #options: Required<TfwcOptions>;
  readonly #history: LossHistory;
  #packetBytes: number;

  constructor({ path }: ControllerContext, options: Required<TfwcOptions>) {
    this.#options = options;
    this.#history = new LossHistory(path.nextSequence);
    this.#packetBytes = path.maxPacketBytes;
  }

  get slowStarting(): boolean {
    return this.#history.lossEventRate === 0;
  }

  start(windowBytes: number, running: boolean, path: PathState, usage: Usage): void {
    this.windowBytes = windowBytes;
    if (running) this.#history.seed(windowBytes / usage.largestPacketBytes, path.nextSequence);
  }

  onFeedback(feedback: Feedback, path: PathState, usage: Usage): void {
    this.#packetBytes = usage.largestPacketBytes;
    // The first loss halves the window, by way of the history (4.2.1).
    this.#history.update(feedback, path.smoothedRttMs, this.windowBytes / this.#packetBytes / 2);
    const limitBytes = growthLimitBytes(this.windowBytes, usage);
    this.timedBitrate = undefined;
    if (this.slowStarting) this.#slowStart(sumBytes(feedback.acked), limitBytes, path);
    else this.#followEquation(limitBytes, path);
  }

  figures(): Record<string, number> {
    return {
      windowPackets: this.windowBytes / this.#packetBytes,
      lossEventRate: this.#history.lossEventRate,
      averageLossInterval: this.slowStarting ? 0 : this.#history.averageInterval,
      rateMode: this.timedBitrate === undefined ? 0 : 1,
    };
  }

  #slowStart(ackedBytes: number, limitBytes: number, path: PathState): void {
    const { slowStart, slowStartThresholdBytes } = this.#options;
    const size = this.#packetBytes;
    const threshold = slowStartThresholdBytes / size;
    const increase = slowStartIncrease(slowStart, ackedBytes / size, this.windowBytes / size, threshold);
    this.windowBytes = Math.min(this.windowBytes + increase * size, limitBytes, slowStartThresholdBytes);
    if (this.windowBytes === slowStartThresholdBytes) this.#history.seed(threshold, path.nextSequence);
  }

  /** Algorithm 3. */
  #followEquation(limitBytes: number, path: PathState): void {
    const { lossEventRate } = this.#history;
    const packets = equationWindow(lossEventRate);
    this.windowBytes = Math.min(Math.max(Math.round(packets), 1) * this.#packetBytes, limitBytes);
    if (packets >= RATE_MODE_BELOW_PACKETS || !this.#options.rateMode) return;
    // Eq. 5.5, but with the window's time-out of four RTTs. Eq. 5.6's is so much shorter that TCP would starve.
    const rttMs = path.smoothedRttMs;
    const intervalMs = packetIntervalMs(lossEventRate, rttMs, Math.max(4 * rttMs, MIN_TIMEOUT_MS));
    this.timedBitrate = (this.#packetBytes * 8000) / Math.min(intervalMs, MAX_PACKET_INTERVAL_MS);
  }
}
