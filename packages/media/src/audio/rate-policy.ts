import { Redundancy, type SoundRate, SPARE_SHARE } from './redundancy.js';

/** Opus steps down when it alone takes more than this share. */
const MAX_SHARE = 0.9;
/** Speech is still clear at this rate. */
const MIN_OPUS_BITRATE = 12_000;

/** Fits sound to the path: more copies under loss, and a lower rate on a link too narrow for the one that was asked. */
export class RatePolicy {
  readonly #redundancy: Redundancy = new Redundancy();
  readonly #maxBitrate: number;
  readonly #fixedCopies: number | undefined;
  #bitrate: number;

  constructor(maxBitrate: number, fixedCopies?: number) {
    this.#maxBitrate = maxBitrate;
    this.#bitrate = maxBitrate;
    this.#fixedCopies = fixedCopies;
  }

  /** `targetBitrate` is that of the whole session. */
  update(lossRate: number, targetBitrate: number, nowMs: number): SoundRate {
    const redundancy = this.#redundancy;
    redundancy.update(lossRate, targetBitrate, nowMs);
    const shareOf = (bitrate: number): number => redundancy.shareOf({ bitrate, copies: this.#fixedCopies ?? 0 });
    const higher = Math.min(2 * this.#bitrate, this.#maxBitrate);
    const lower = Math.min(Math.max(Math.round(this.#bitrate / 2), MIN_OPUS_BITRATE), this.#maxBitrate);
    if (shareOf(this.#bitrate) > MAX_SHARE) this.#bitrate = lower;
    else if (shareOf(higher) <= SPARE_SHARE) this.#bitrate = higher;
    return { bitrate: this.#bitrate, copies: this.#fixedCopies ?? redundancy.copiesAt(this.#bitrate) };
  }
}
