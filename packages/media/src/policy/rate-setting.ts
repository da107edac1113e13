import { approach } from '@paceline/core';

/** About the time that an encoder takes to follow a new rate. */
const RECENT_MS = 250;
/** A dip below this share of the recent rate is a stall. It is met by skipping frames, not by a worse picture. */
const LOWEST_DIP = 1 / 3;
/** Where the target came back from such a dip a moment ago, the next is likely to be as brief, and is followed less. */
const LOWEST_REPEATED_DIP = 0.5;
const REPEATED_WITHIN_MS = 1000;
/** That holds only until a backlog of two or three frames says otherwise. */
const SMALL_BACKLOG_MS = 70;
/** Once feedback is later than this, the dip is followed ever further: frames that meet an outage only pile up. */
const BRIEF_OVERDUE_MS = 50;
/** A change too small to matter at once is made after this long, so that the rate does reach the target. */
const SETTLE_MS = 3000;
const LEAST_CHANGE = 0.01;
/** An encoder that pays for each setting is told less than the mean target, which leaves room for the price. */
const COSTLY_SHARE = 0.85;
const COSTLY_MEAN_MS = 1500;
/** It is told again when that mean leaves this range of what it has. */
const COSTLY_LOWEST = 0.85;
const COSTLY_HIGHEST = 1.5;
/** The least time between settings. A rise that has to be undone doubles it for the next rise. */
const COSTLY_REST_MS = 1000;
const MAX_RISE_REST_MS = 32_000;

/** The rate to tell an encoder, from a target that moves with every feedback. */
export class RateSetting {
  /** What the encoder should make, before small changes are ignored. */
  rampBitrate = Infinity;
  /** The ramp's mean over the last frames that were encoded. */
  recentBitrate = 0;
  readonly #doublingMs: number;
  readonly #minChange: number;
  #meanTargetBitrate = 0;
  #toldBitrate = 0;
  #toldAtMs = -Infinity;
  #riseRestMs = COSTLY_REST_MS;
  #isDip = false;
  #sinceDipMs = Infinity;
  #hasRisen = false;

  constructor(doublingMs: number, minChange: number) {
    this.#doublingMs = doublingMs;
    this.#minChange = minChange;
  }

  /** For every frame that is offered. A controller dips its target at a stall, which is no reason to climb from the bottom. */
  follow(targetBitrate: number, queuedBytes: number, overdueMs: number, elapsedMs: number): void {
    const highestBitrate = Math.max(this.rampBitrate, this.recentBitrate) * 2 ** (elapsedMs / this.#doublingMs);
    const isBacklogSmall = 8000 * queuedBytes < SMALL_BACKLOG_MS * this.recentBitrate;
    const isDip = targetBitrate < LOWEST_DIP * this.recentBitrate;
    this.#sinceDipMs = this.#isDip && !isDip ? 0 : this.#sinceDipMs + elapsedMs;
    this.#isDip = isDip;
    const lowestShare = this.#sinceDipMs < REPEATED_WITHIN_MS && isBacklogSmall ? LOWEST_REPEATED_DIP : LOWEST_DIP;
    const lowestBitrate = lowestShare * this.recentBitrate * Math.min(BRIEF_OVERDUE_MS / overdueMs, 1);
    this.rampBitrate = Math.min(Math.max(targetBitrate, lowestBitrate), highestBitrate);
    this.#meanTargetBitrate = approach(this.#meanTargetBitrate, targetBitrate, elapsedMs / COSTLY_MEAN_MS);
  }

  /** For a frame that is to be encoded. */
  choose(isChangeCostly: boolean, elapsedMs: number, nowMs: number): number {
    this.recentBitrate = approach(this.recentBitrate || this.rampBitrate, this.rampBitrate, elapsedMs / RECENT_MS);
    const restedMs = nowMs - this.#toldAtMs;
    const bitrate =
      isChangeCostly && this.#toldBitrate > 0 ? this.#chooseRarely(restedMs) : this.#chooseFreely(restedMs);
    if (bitrate !== undefined) {
      this.#toldAtMs = nowMs;
      this.#toldBitrate = Math.round(bitrate);
      this.#meanTargetBitrate = isChangeCostly ? bitrate / COSTLY_SHARE : bitrate;
    }
    return this.#toldBitrate;
  }

  #chooseFreely(restedMs: number): number | undefined {
    const { rampBitrate } = this;
    const minChange = restedMs < SETTLE_MS ? this.#minChange : Math.min(this.#minChange, LEAST_CHANGE);
    return Math.abs(rampBitrate - this.#toldBitrate) > minChange * rampBitrate ? rampBitrate : undefined;
  }

  /** Both the mean and the recent rate must call for the change, so that a key frame's own dip does not. */
  #chooseRarely(restedMs: number): number | undefined {
    const { recentBitrate } = this;
    const isTooHigh =
      Math.max(this.#meanTargetBitrate, COSTLY_SHARE * recentBitrate) < COSTLY_LOWEST * this.#toldBitrate;
    const isTooLow = Math.min(this.#meanTargetBitrate, recentBitrate) > COSTLY_HIGHEST * this.#toldBitrate;
    if (!(isTooHigh ? restedMs >= COSTLY_REST_MS : isTooLow && restedMs >= this.#riseRestMs)) return undefined;
    if (isTooHigh && this.#hasRisen && restedMs < MAX_RISE_REST_MS)
      this.#riseRestMs = Math.min(2 * this.#riseRestMs, MAX_RISE_REST_MS);
    else if (restedMs >= MAX_RISE_REST_MS) this.#riseRestMs = COSTLY_REST_MS;
    this.#hasRisen = isTooLow;
    return COSTLY_SHARE * recentBitrate;
  }
}
