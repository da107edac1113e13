import type { SentMessage } from '@paceline/core';

/** A frame that has no fate this long after its round trip is being repaired. */
const OVERDUE_MS = 200;

interface Sent {
  readonly number: number;
  readonly message: SentMessage;
}

/** Says when the stream needs a key frame, and holds those to a limited rate. */
export class KeyFrames {
  readonly #minIntervalMs: number;
  #isWanted = true;
  #orderedAtMs: number = -Infinity;
  #last: Sent | undefined;
  /** Frames that all later ones depend on, and that are not known to have arrived. */
  #atStake: Sent[] = [];

  constructor(minIntervalMs: number) {
    this.#minIntervalMs = minIntervalMs;
  }

  want(): void {
    this.#isWanted = true;
  }

  /**
   * A key frame that the receiver had yet to see, or that is still under way, is the answer already. So is the repair
   * of an overdue frame. `tripAgoMs` is the time one round trip ago.
   */
  onRequest(newestSeenNumber: number, tripAgoMs: number): void {
    const isRepairing = this.#atStake.some(
      ({ number, message }) =>
        number < newestSeenNumber && !message.fate && message.queuedAtMs < tripAgoMs - OVERDUE_MS,
    );
    if (!isRepairing && this.#last?.message.fate && this.#last.number <= newestSeenNumber) this.want();
  }

  onKeyFrameSent(number: number, message: SentMessage): void {
    this.#isWanted = false;
    this.#last = { number, message };
    this.#atStake = [this.#last];
  }

  onBaseFrameSent(number: number, message: SentMessage): void {
    this.#atStake.push({ number, message });
  }

  /** Whether the next frame is to be a key frame. A loss shows here a trip before the receiver could complain. */
  order(nowMs: number, isUnavoidable: boolean): boolean {
    if (this.#atStake.some(({ message: { fate } }) => fate && fate !== 'delivered')) this.want();
    this.#atStake = this.#atStake.filter(({ message }) => !message.fate);
    if (!isUnavoidable && !(this.#isWanted && nowMs - this.#orderedAtMs >= this.#minIntervalMs)) return false;
    // It stays wanted until it is sent, since an encoder may drop any frame.
    this.want();
    this.#orderedAtMs = nowMs;
    return true;
  }
}
