import { FRAME_MS, MAX_FRAMES_PER_MESSAGE, messageBytes } from './message.js';

/** Copies are added until this share of frames would be lost with all of theirs. */
const RESIDUAL_LOSS = 0.002;
/** Loss comes in spells, so a rate that has been seen is forgotten slowly. */
const LOSS_HALF_LIFE_MS = 5000;
/** A controller dips for a moment to drain a queue, which is no reason to change the sound. */
const TARGET_HALF_LIFE_MS = 500;
/** Copies, and a step up in quality, must fit in this share of the target. On a narrow link they would feed congestion. */
export const SPARE_SHARE = 0.5;
/** Five times a second. */
export const FRAMES_PER_UPDATE = 10;

export interface SoundRate {
  /** Of Opus. */
  readonly bitrate: number;
  /** How many earlier frames each message repeats, in the manner of RFC 2198. */
  readonly copies: number;
}

export const payloadBitrate = ({ bitrate, copies }: SoundRate): number =>
  Math.ceil((8000 * messageBytes((bitrate * FRAME_MS) / 8000, 1 + copies)) / FRAME_MS);

/** How many copies of its sound one hop needs and has room for. */
export class Redundancy {
  #lossRate = 0;
  #targetBitrate = 0;
  #updatedAtMs: number = -Infinity;

  /** `targetBitrate` is that of the whole session. */
  update(lossRate: number, targetBitrate: number, nowMs: number): void {
    const elapsedMs = nowMs - this.#updatedAtMs;
    this.#lossRate = Math.max(lossRate, this.#lossRate / 2 ** (elapsedMs / LOSS_HALF_LIFE_MS));
    this.#targetBitrate = Math.max(targetBitrate, this.#targetBitrate / 2 ** (elapsedMs / TARGET_HALF_LIFE_MS));
    this.#updatedAtMs = nowMs;
  }

  /** How much of the target that rate would take. */
  shareOf(rate: SoundRate): number {
    return payloadBitrate(rate) / this.#targetBitrate;
  }

  copiesAt(bitrate: number): number {
    const fits = (copies: number): boolean =>
      copies < MAX_FRAMES_PER_MESSAGE && this.shareOf({ bitrate, copies }) <= SPARE_SHARE;
    let copies = 0;
    while (this.#lossRate ** (1 + copies) > RESIDUAL_LOSS && fits(copies + 1)) copies++;
    return copies;
  }
}
