import type { Discard } from '../api.js';
import type { Port } from '../port.js';
import { encodeControl } from '../wire/control.js';

/** A peer of the first release never answers. */
const MAX_OFFERS = 8;
const OFFER_INTERVAL_MS = 250;

/** Finds out whether the peer reads shared parity, when that would first be of use. */
export class SharingOffer {
  readonly #port: Port;
  #isAnswered = false;
  #hasPeerOffered = false;
  #offerCount = 0;
  #offeredAtMs: number = -Infinity;

  constructor(port: Port) {
    this.#port = port;
  }

  mayShare(nowMs: number): boolean {
    if (!this.#isAnswered && this.#offerCount < MAX_OFFERS && nowMs - this.#offeredAtMs >= OFFER_INTERVAL_MS) {
      this.#offerCount++;
      this.#offeredAtMs = nowMs;
      this.#send(false);
    }
    return this.#isAnswered;
  }

  /** A repeat is no sign of life, though an offer is answered each time. */
  onPacket(isAnswer: boolean): Discard | undefined {
    const isRepeat = isAnswer ? this.#isAnswered : this.#hasPeerOffered;
    if (isAnswer) this.#isAnswered = true;
    else {
      this.#hasPeerOffered = true;
      this.#send(true);
    }
    return isRepeat ? 'duplicate' : undefined;
  }

  #send(isAnswer: boolean): void {
    this.#port.send(encodeControl({ kind: 'sharing', isAnswer }));
  }
}
