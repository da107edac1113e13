import type { CongestionController, ControllerContext, Feedback, PathState } from '@paceline/core';
import { statedMaxBitrate, withinLimits } from '../shared/rate-limits.js';
import { CongestionSignal, DELTA_MS } from './signal.js';

// RFC 8698, table 2.
const XREF_MS = 10;
const KAPPA = 0.5;
const ETA = 2;
const TAU_MS = 500;
const DFILT_MS = 120;
const GAMMA_MAX = 0.5;
const QBOUND_MS = 50;
const FPS = 30;
/** BETA_S and BETA_V. */
const BETA = 0.1;
/** Equations 11 and 12. */
const MAX_SHAPING_SHARE = 0.05;
/** §4.3: RMAX when the application gives none. */
const DEFAULT_RMAX_BITRATE = 3e6;
/** Not in the RFC. The queue at rest grows with RMAX, and one far above the link's rate would starve TCP. */
const MAX_RMAX_BITRATE = 10e6;
/** Not in the RFC. Heavy loss makes a signal of many seconds, whose fall would then multiply the rate at each step. */
const MAX_SIGNAL_MS = 500;
/** Not in the RFC, whose sender never stops: it does once feedback is about this much overdue. */
const MAX_OVERDUE_MS = 1000;

const bounded = (signalMs: number): number => Math.min(signalMs, MAX_SIGNAL_MS);

/** The sender's part (§4.3, §5.2). */
export class Nada implements CongestionController {
  readonly feedbackIntervalMs: number = DELTA_MS;
  readonly #path: PathState;
  readonly #priority: number;
  readonly #signal: CongestionSignal;
  /** r_ref. */
  #referenceBitrate: number;
  /** x_prev. */
  #previousSignalMs: number | undefined;
  #updatedAtMs: number;

  constructor({ startBitrate, path }: ControllerContext, priority: number) {
    this.#path = path;
    this.#priority = priority;
    this.#signal = new CongestionSignal(path);
    this.#referenceBitrate = startBitrate;
    this.#updatedAtMs = path.nowMs;
  }

  /** r_vin, equation 13. */
  get targetBitrate(): number {
    return this.#referenceBitrate - this.#shapingBitrate();
  }

  /** r_send, equation 14. */
  get pacingBitrate(): number {
    return this.#referenceBitrate + this.#shapingBitrate();
  }

  get windowBytes(): number {
    return (this.#referenceBitrate * (this.#path.minRttMs + MAX_OVERDUE_MS)) / 8000;
  }

  onFeedback(feedback: Feedback, path: PathState): void {
    // The loop is stable for steps of up to TAU, and an outage would be one long step.
    const deltaMs = Math.min(path.nowMs - this.#updatedAtMs, TAU_MS);
    this.#signal.update(feedback, path, deltaMs);
    const bitrate = this.#signal.isUnderused ? this.#rampUp(path) : this.#updateGradually(path, deltaMs);
    this.#referenceBitrate = withinLimits(bitrate, path);
    this.#previousSignalMs = this.#signal.aggregateMs;
    this.#updatedAtMs = path.nowMs;
  }

  figures(): Record<string, number> {
    const { aggregateMs, queueMs, lossRatio, isUnderused } = this.#signal;
    const referenceBitrate = this.#referenceBitrate;
    return { referenceBitrate, signalMs: aggregateMs, queueMs, lossRatio, rampingUp: Number(isUnderused) };
  }

  /** Equations 3 and 4. */
  #rampUp(path: PathState): number {
    const gamma = Math.min(GAMMA_MAX, QBOUND_MS / (path.smoothedRttMs + DELTA_MS + DFILT_MS));
    return Math.max(this.#referenceBitrate, (1 + gamma) * this.#signal.receivedBitrate);
  }

  /** Equations 5 to 7. */
  #updateGradually(path: PathState, deltaMs: number): number {
    const bitrate = this.#referenceBitrate;
    const { aggregateMs } = this.#signal;
    const rmaxBitrate = Math.max(Math.min(statedMaxBitrate(path) ?? DEFAULT_RMAX_BITRATE, MAX_RMAX_BITRATE), bitrate);
    const offsetMs = bounded(aggregateMs - (this.#priority * XREF_MS * rmaxBitrate) / bitrate);
    const diffMs = bounded(aggregateMs) - bounded(this.#previousSignalMs ?? aggregateMs);
    return bitrate * (1 - KAPPA * (deltaMs / TAU_MS) * (offsetMs / TAU_MS) - KAPPA * ETA * (diffMs / TAU_MS));
  }

  /** Equations 11 and 12. The session's queue is the rate-shaping buffer. */
  #shapingBitrate(): number {
    return Math.min(MAX_SHAPING_SHARE * this.#referenceBitrate, BETA * 8 * this.#path.queuedBytes * FPS);
  }
}
