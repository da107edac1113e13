import { FRAME_MS, MAX_FRAMES_PER_MESSAGE, messageBytes } from './message.js';

/** Copies are added until this share of frames would be lost with all of theirs. */
const RESIDUAL_LOSS = 0.002;
/** Loss comes in spells, so a rate that has been seen is forgotten slowly. */
const LOSS_HALF_LIFE_MS = 5000;
/** A controller dips for a moment to drain a queue, which is no reason to change the sound. */
const TARGET_HALF_LIFE_MS = 500;
/** Copies, and a step up in quality, must fit in this share of the target. On a narrow link they would feed congestion. */
const SPARE_SHARE = 0.5;
/** Opus steps down when it alone takes more than this share. */
const MAX_SHARE = 0.9;
/** Speech is still clear at this rate. */
const MIN_OPUS_BITRATE = 12_000;

export interface SoundRate {
  /** Of Opus. */
  readonly bitrate: number;
  /** How many earlier frames each message repeats, in the manner of RFC 2198. */
  readonly copies: number;
}

export const payloadBitrate = ({ bitrate, copies }: SoundRate): number =>
  Math.ceil((8000 * messageBytes((bitrate * FRAME_MS) / 8000, 1 + copies)) / FRAME_MS);

/** Fits sound to the path: more copies under loss, and a lower rate on a link too narrow for the one that was asked. */
export class RatePolicy {
  readonly #maxBitrate: number;
  readonly #fixedCopies: number | undefined;
  #bitrate: number;
  #lossRate = 0;
  #targetBitrate = 0;
  #updatedAtMs: number = -Infinity;

  constructor(maxBitrate: number, fixedCopies?: number) {
    this.#maxBitrate = maxBitrate;
    this.#bitrate = maxBitrate;
    this.#fixedCopies = fixedCopies;
  }

  /** `targetBitrate` is that of the whole session. */
  update(lossRate: number, targetBitrate: number, nowMs: number): SoundRate {
    const elapsedMs = nowMs - this.#updatedAtMs;
    this.#lossRate = Math.max(lossRate, this.#lossRate / 2 ** (elapsedMs / LOSS_HALF_LIFE_MS));
    this.#targetBitrate = Math.max(targetBitrate, this.#targetBitrate / 2 ** (elapsedMs / TARGET_HALF_LIFE_MS));
    this.#updatedAtMs = nowMs;
    const shareOf = (bitrate: number, copies = this.#fixedCopies ?? 0): number =>
      payloadBitrate({ bitrate, copies }) / this.#targetBitrate;
    const higher = Math.min(2 * this.#bitrate, this.#maxBitrate);
    const lower = Math.min(Math.max(Math.round(this.#bitrate / 2), MIN_OPUS_BITRATE), this.#maxBitrate);
    if (shareOf(this.#bitrate) > MAX_SHARE) this.#bitrate = lower;
    else if (shareOf(higher) <= SPARE_SHARE) this.#bitrate = higher;

    const fits = (copies: number): boolean =>
      copies < MAX_FRAMES_PER_MESSAGE && shareOf(this.#bitrate, copies) <= SPARE_SHARE;
    let copies = 0;
    while (this.#lossRate ** (1 + copies) > RESIDUAL_LOSS && fits(copies + 1)) copies++;
    return { bitrate: this.#bitrate, copies: this.#fixedCopies ?? copies };
  }
}
