import type { SentMessage } from '@paceline/core';

/** Says when the stream needs a key frame, and holds those to a limited rate. */
export class KeyFrames {
  readonly #minIntervalMs: number;
  #isWanted = true;
  #orderedAtMs: number = -Infinity;
  #last: { number: number; message: SentMessage } | undefined;
  /** Frames that all later ones depend on, and that are not known to have arrived. */
  #atStake: SentMessage[] = [];

  constructor(minIntervalMs: number) {
    this.#minIntervalMs = minIntervalMs;
  }

  want(): void {
    this.#isWanted = true;
  }

  /** A key frame that the receiver had yet to see, or that is still under way, is the answer already. */
  onRequest(newestSeenNumber: number): void {
    if (this.#last?.message.fate && this.#last.number <= newestSeenNumber) this.want();
  }

  onKeyFrameSent(number: number, message: SentMessage): void {
    this.#isWanted = false;
    this.#last = { number, message };
    this.#atStake = [message];
  }

  onBaseFrameSent(message: SentMessage): void {
    this.#atStake.push(message);
  }

  /** Whether the next frame is to be a key frame. A loss shows here a trip before the receiver could complain. */
  order(nowMs: number, isUnavoidable: boolean): boolean {
    if (this.#atStake.some(({ fate }) => fate && fate !== 'delivered')) this.want();
    this.#atStake = this.#atStake.filter(({ fate }) => !fate);
    if (!isUnavoidable && !(this.#isWanted && nowMs - this.#orderedAtMs >= this.#minIntervalMs)) return false;
    // It stays wanted until it is sent, since an encoder may drop any frame.
    this.want();
    this.#orderedAtMs = nowMs;
    return true;
  }
}
