import { clamp, type Feedback } from '@paceline/core';
import { sumBytes } from '../shared/ack-clock.js';

const OBSERVATION_MS = 250;
const MIN_OBSERVATIONS = 3;
const MAX_OBSERVATIONS = 20;
/** The weight of an observation against the next newer one. */
const DECAY = 0.9;
const CANDIDATE_FACTORS = [1.02, 1, 0.95];
/** In each observation, while loss limits the rate. */
const MAX_INCREASE = 1.3;
const NEWTON_STEP = 0.75;
/** Loss that the rate does not cause is taken to be from 0.1% up to 5% plus 75 kbit/s of the rate. */
const MIN_INHERENT_LOSS = 0.001;
const TOLERATED_LOSS = 0.05;
const TOLERATED_LOSS_BITRATE = 75_000;
/** What each packet adds to a candidate's log-likelihood, for each kbit/s and for their logarithm. */
const RATE_BIAS = 0.0002;
const LOG_RATE_BIAS = 0.02;
/** Above this loss the bias favours low rates. */
const BIAS_REVERSAL_LOSS = 0.15;

interface Observation {
  readonly sentBitrate: number;
  /** Both fade with age. */
  received: number;
  lost: number;
}

/** A path that loses `inherentLoss` of what it carries, and all that is sent over `bitrate`. */
interface Channel {
  readonly bitrate: number;
  readonly inherentLoss: number;
}

function lossProbability({ bitrate, inherentLoss }: Channel, { sentBitrate }: Observation): number {
  const excess = Math.max(1 - bitrate / sentBitrate, 0);
  return clamp(inherentLoss + (1 - inherentLoss) * excess, 1e-6, 1 - 1e-6);
}

/**
 * In place of the 2% and 10% rule of §6: libwebrtc's second loss-based estimator. Of a few candidate channels, it
 * takes the one that best explains the loss at each recent sending rate.
 */
export class LossBound {
  /** Infinity while loss does not hold the rate under the delay-based estimate. */
  bitrate = Infinity;
  lossRatio = 0;
  readonly #observations: Observation[] = [];
  #channel: Channel | undefined;
  #pending = { received: 0, lost: 0, bytes: 0 };
  #pendingFromMs: number | undefined;

  /** `ackedBitrate` is undefined when it says nothing of the path. */
  update(feedback: Feedback, delayBasedBitrate: number, ackedBitrate: number | undefined): void {
    if (!this.#observe(feedback) || this.#observations.length < MIN_OBSERVATIONS) return;
    const current = this.#channel ?? { bitrate: delayBasedBitrate, inherentLoss: 0.01 };
    const mostBitrate = this.bitrate === Infinity ? delayBasedBitrate : current.bitrate * MAX_INCREASE;
    const bitrates = [...CANDIDATE_FACTORS.map((factor) => factor * current.bitrate), delayBasedBitrate];
    if (ackedBitrate !== undefined) bitrates.push(ackedBitrate);
    const best = bitrates
      .map((bitrate) => this.#fit(Math.min(bitrate, Math.max(mostBitrate, current.bitrate)), current.inherentLoss))
      .map((channel) => ({ channel, score: this.#score(channel) }))
      .reduce((leader, other) => (other.score > leader.score ? other : leader)).channel;

    // Loss that the channel does not explain as inherent stops any increase.
    const isHeld = this.lossRatio > best.inherentLoss && best.bitrate > current.bitrate;
    this.#channel = isHeld ? { ...best, bitrate: current.bitrate } : best;
    const toleratedBitrate = TOLERATED_LOSS_BITRATE / Math.max(this.lossRatio - TOLERATED_LOSS, 0);
    const bitrate = Math.min(this.#channel.bitrate, toleratedBitrate);
    this.bitrate = bitrate < delayBasedBitrate ? bitrate : Infinity;
  }

  /** Returns whether this feedback completes an observation. */
  #observe({ acked, lost, recovered }: Feedback): boolean {
    const pending = this.#pending;
    pending.received += acked.length + recovered.length;
    pending.lost = Math.max(pending.lost + lost.length - recovered.length, 0);
    pending.bytes += sumBytes(acked) + sumBytes(lost);
    const sentAtMs = (acked.at(-1) ?? lost.at(-1))?.sentAtMs;
    if (sentAtMs === undefined) return false;
    this.#pendingFromMs ??= (acked[0] ?? lost[0])?.sentAtMs ?? sentAtMs;
    const spanMs = sentAtMs - this.#pendingFromMs;
    if (spanMs < OBSERVATION_MS) return false;

    for (const observation of this.#observations) {
      observation.received *= DECAY;
      observation.lost *= DECAY;
    }
    const newest = { received: pending.received, lost: pending.lost, sentBitrate: (8000 * pending.bytes) / spanMs };
    if (this.#observations.push(newest) > MAX_OBSERVATIONS) this.#observations.shift();
    this.lossRatio = this.#sum(({ lost }) => lost) / this.#sum(({ lost, received }) => lost + received);
    this.#pending = { received: 0, lost: 0, bytes: 0 };
    this.#pendingFromMs = sentAtMs;
    return true;
  }

  /** One step of Newton's method towards the inherent loss that is most likely at this rate. */
  #fit(bitrate: number, fromLoss: number): Channel {
    const feasible = (loss: number): number =>
      clamp(loss, MIN_INHERENT_LOSS, Math.min(TOLERATED_LOSS + TOLERATED_LOSS_BITRATE / bitrate, 1));
    const channel = { bitrate, inherentLoss: feasible(fromLoss) };
    const slope = this.#sum(({ lost, received }, p) => lost / p - received / (1 - p), channel);
    const curvature = this.#sum(({ lost, received }, p) => lost / p ** 2 + received / (1 - p) ** 2, channel);
    return { bitrate, inherentLoss: feasible(channel.inherentLoss + (NEWTON_STEP * slope) / curvature) };
  }

  /** The log-likelihood of the observations, plus a bias for higher rates. */
  #score(channel: Channel): number {
    const kbps = channel.bitrate / 1000;
    const bias = Math.sign(BIAS_REVERSAL_LOSS - this.lossRatio) * (RATE_BIAS * kbps + LOG_RATE_BIAS * Math.log1p(kbps));
    return this.#sum(
      ({ lost, received }, p) => lost * (Math.log(p) + bias) + received * (Math.log1p(-p) + bias),
      channel,
    );
  }

  /** Each term also gets its observation's probability of loss on `channel`. */
  #sum(term: (observation: Observation, probability: number) => number, channel?: Channel): number {
    return this.#observations.reduce((sum, each) => sum + term(each, channel ? lossProbability(channel, each) : 0), 0);
  }
}
