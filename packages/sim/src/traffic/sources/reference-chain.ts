import type { SentMessage } from '@paceline/core';

/** As in the video sender: the least time between key frames that mend the stream. */
const MIN_KEY_FRAME_INTERVAL_MS = 500;

/** The sender's side of a chain in which each frame needs the one before: a frame that is given up breaks it. */
export class ChainSender {
  /** Sent since the last key frame, and not known to have arrived. */
  #atStake: SentMessage[] = [];
  #isBroken = true;
  #keyFrameAtMs = -Infinity;

  needsKeyFrame(nowMs: number): boolean {
    this.#isBroken ||= this.#atStake.some(({ fate }) => fate && fate !== 'delivered');
    this.#atStake = this.#atStake.filter(({ fate }) => !fate);
    return this.#isBroken && nowMs - this.#keyFrameAtMs >= MIN_KEY_FRAME_INTERVAL_MS;
  }

  onSent(message: SentMessage, isKey: boolean, nowMs: number): void {
    if (isKey) {
      this.#atStake = [];
      this.#isBroken = false;
      this.#keyFrameAtMs = nowMs;
    }
    this.#atStake.push(message);
  }
}

export interface ChainedFrame {
  readonly number: number;
  readonly isKey: boolean;
}

/** The receiver's side: a frame waits for the one before it, until a later key frame takes over. */
export class ChainReceiver<Frame extends ChainedFrame> {
  readonly #waiting = new Map<number, Frame>();
  #nextNumber = 0;

  /** The frames that can be decoded now that this one has arrived, in order. */
  add(frame: Frame): Frame[] {
    if (frame.number < this.#nextNumber) return [];
    const waiting = this.#waiting.set(frame.number, frame);
    if (frame.isKey) {
      this.#nextNumber = frame.number;
      for (const number of waiting.keys()) if (number < frame.number) waiting.delete(number);
    }
    const decodable: Frame[] = [];
    for (let next = waiting.get(this.#nextNumber); next; next = waiting.get(++this.#nextNumber)) {
      waiting.delete(next.number);
      decodable.push(next);
    }
    return decodable;
  }
}
