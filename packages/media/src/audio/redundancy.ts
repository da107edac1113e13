import { FRAME_MS, MAX_FRAMES_PER_MESSAGE, messageBytes } from './message.js';

/** Copies are added until this share of frames would be lost with all of theirs. */
const RESIDUAL_LOSS = 0.002;
/** Loss comes in spells, so a rate that has been seen is forgotten slowly. */
const LOSS_HALF_LIFE_MS = 5000;
/** On a narrow link, loss is congestion, which copies would feed. */
const MAX_SHARE_OF_TARGET = 0.5;

/** What messages take that each repeat `copies` earlier frames. */
export const soundBitrate = (opusBitrate: number, copies: number): number =>
  Math.ceil((8000 * messageBytes((opusBitrate * FRAME_MS) / 8000, 1 + copies)) / FRAME_MS);

/** Chooses how many earlier frames each message repeats, in the manner of RFC 2198. */
export class Redundancy {
  readonly #opusBitrate: number;
  #lossRate = 0;
  #updatedAtMs: number = -Infinity;

  constructor(opusBitrate: number) {
    this.#opusBitrate = opusBitrate;
  }

  /** `targetBitrate` is that of the whole session. */
  update(lossRate: number, targetBitrate: number, nowMs: number): number {
    this.#lossRate = Math.max(lossRate, this.#lossRate / 2 ** ((nowMs - this.#updatedAtMs) / LOSS_HALF_LIFE_MS));
    this.#updatedAtMs = nowMs;
    const fits = (copies: number): boolean =>
      copies < MAX_FRAMES_PER_MESSAGE && soundBitrate(this.#opusBitrate, copies) <= MAX_SHARE_OF_TARGET * targetBitrate;
    let copies = 0;
    while (this.#lossRate ** (1 + copies) > RESIDUAL_LOSS && fits(copies + 1)) copies++;
    return copies;
  }
}
