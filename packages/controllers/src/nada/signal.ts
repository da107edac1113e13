import { clamp, type Feedback, type PathState } from '@paceline/core';
import { DeliveryRate } from '../shared/delivery-rate.js';
import { LossHistory } from '../shared/loss-history.js';
import { QueueDelay } from '../shared/queue-delay.js';

// RFC 8698, table 2.
export const DELTA_MS = 100;
const LOGWIN_MS = 500;
const QEPS_MS = 10;
const MULTILOSS = 7;
const QTH_MS = 50;
const LAMBDA = 0.5;
const PLRREF = 0.01;
const DLOSS_MS = 10;
const ALPHA = 0.1;
/** §5.1.1. */
const MIN_FILTER_SAMPLES = 15;

interface Report {
  readonly atMs: number;
  readonly packets: number;
  readonly losses: number;
}

/** Equation 1: past QTH, a longer queue counts for less. */
export const warp = (queueMs: number): number =>
  queueMs < QTH_MS ? queueMs : QTH_MS * Math.exp((-LAMBDA * (queueMs - QTH_MS)) / QTH_MS);

/** The receiver's part (§4.2, §5.1): x_curr, rmode and r_recv, from the arrival of each packet. */
export class CongestionSignal {
  /** x_curr: queue delay and loss, as one equivalent delay. */
  aggregateMs = 0;
  /** d_queue, after the minimum filter. */
  queueMs = 0;
  /** p_loss. */
  lossRatio = 0;
  /** rmode 0: neither a queue nor a loss in the last LOGWIN. */
  isUnderused = true;
  readonly #delivery = new DeliveryRate();
  readonly #queueDelay = new QueueDelay();
  readonly #lossHistory: LossHistory;
  readonly #queueSamplesMs: number[] = [];
  readonly #reports: Report[] = [];
  #congestedAtMs = -Infinity;
  #packetsSinceLoss = Infinity;

  constructor(path: PathState) {
    this.#lossHistory = new LossHistory(path.nextSequence);
  }

  /** r_recv (§5.1.3). */
  get receivedBitrate(): number {
    return this.#delivery.bitrate;
  }

  update(feedback: Feedback, path: PathState, deltaMs: number): void {
    this.#delivery.update(feedback.acked, LOGWIN_MS);
    this.#updateDelay(feedback, path);
    this.#updateLoss(feedback, path, deltaMs);
    this.isUnderused = path.nowMs - this.#congestedAtMs > LOGWIN_MS;
    // Equation 2, without its term for ECN marks.
    this.aggregateMs = this.#warpedQueueMs() + DLOSS_MS * (this.lossRatio / PLRREF) ** 2;
  }

  /** §5.1.1. */
  #updateDelay({ acked }: Feedback, path: PathState): void {
    const samples = this.#queueSamplesMs;
    for (const packet of acked) {
      if (!packet.timed) continue;
      const sampleMs = this.#queueDelay.add(packet, path);
      if (sampleMs >= QEPS_MS) this.#congestedAtMs = path.nowMs;
      if (samples.push(sampleMs) > MIN_FILTER_SAMPLES) samples.shift();
    }
    if (samples.length > 0) this.queueMs = Math.min(...samples);
  }

  /** §5.1.2. */
  #updateLoss(feedback: Feedback, path: PathState, deltaMs: number): void {
    const { acked, lost } = feedback;
    const reports = this.#reports;
    reports.push({ atMs: path.nowMs, packets: acked.length + lost.length, losses: lost.length });
    while (path.nowMs - (reports[0] as Report).atMs >= LOGWIN_MS) reports.shift();
    const total = (key: 'packets' | 'losses'): number => reports.reduce((sum, report) => sum + report[key], 0);
    // Equation 10. A report of a gap comes early, so ALPHA is taken to be the weight of DELTA.
    const weight = 1 - (1 - ALPHA) ** (deltaMs / DELTA_MS);
    this.lossRatio += weight * (total('losses') / Math.max(total('packets'), 1) - this.lossRatio);

    const windowPackets = (this.receivedBitrate * path.smoothedRttMs) / 8000 / path.maxPacketBytes;
    this.#lossHistory.update({ ...feedback, recovered: [] }, path.smoothedRttMs, Math.max(windowPackets, 1));
    this.#packetsSinceLoss = lost.length > 0 ? 0 : this.#packetsSinceLoss + acked.length;
    if (lost.length > 0) this.#congestedAtMs = path.nowMs;
  }

  /** d_tilde: warped until the last loss is loss_exp packets old, and back to d_queue over one more loss_int. */
  #warpedQueueMs(): number {
    const lossInterval = this.#lossHistory.closedInterval;
    if (lossInterval === Infinity) return this.queueMs;
    const expiry = clamp(this.#packetsSinceLoss / lossInterval - MULTILOSS, 0, 1);
    return expiry * this.queueMs + (1 - expiry) * warp(this.queueMs);
  }
}
