// Offers and demands describe a state. Each end repeats its own, and goes by the newest that it has of the other's.
import type { Channel } from '@paceline/core';
import { type Demand, type Offer, type Sequenced, writeDemand, writeOffer } from '../wire/rates.js';

const REPEAT_MS = 250;
/** The peer has stopped if it says nothing for this long. */
const LIFETIME_MS = 5000;
const SEQUENCE_NUMBERS: number = 2 ** 16;
/** An encoder is not told of less. */
const MIN_RATE_CHANGE = 0.02;
const MIN_BACKLOG_CHANGE_MS = 10;
const MIN_OVERDUE_CHANGE_MS = 50;

const hasMoved = (bitrate: number, sentBitrate: number): boolean =>
  Math.abs(bitrate - sentBitrate) > MIN_RATE_CHANGE * sentBitrate;

interface Format<State> {
  write(state: State, sequence: number): Uint8Array;
  /** Whether it differs enough from the last one sent not to wait for the next repeat. */
  isNews(state: State, sent: State): boolean;
}

export const DEMANDS: Format<Demand> = {
  write: writeDemand,
  isNews: (demand: Demand, sent: Demand): boolean =>
    demand.streamId !== sent.streamId ||
    demand.watched !== sent.watched ||
    demand.wantsLayers !== sent.wantsLayers ||
    hasMoved(demand.bitrate, sent.bitrate) ||
    Math.abs(demand.backlogMs - sent.backlogMs) > MIN_BACKLOG_CHANGE_MS ||
    Math.abs(demand.overdueMs - sent.overdueMs) > MIN_OVERDUE_CHANGE_MS,
};

export const OFFERS: Format<Offer> = {
  write: writeOffer,
  isNews: (offer: Offer, sent: Offer): boolean =>
    offer.follows !== sent.follows ||
    offer.encodings.some(({ bitrate }, index) => bitrate > 0 !== (sent.encodings[index]?.bitrate ?? 0) > 0),
};

export class UpdateSender<State> {
  readonly #channel: Channel;
  readonly #format: Format<State>;
  #sent: State | undefined;
  #sentAtMs: number = -Infinity;
  #sequence = 0;

  constructor(channel: Channel, format: Format<State>) {
    this.#channel = channel;
    this.#format = format;
  }

  /** Sends it if it is news, or is due again. */
  update(state: State, nowMs: number): void {
    if (this.#sent && nowMs - this.#sentAtMs < REPEAT_MS && !this.#format.isNews(state, this.#sent)) return;
    this.#sent = state;
    this.#sentAtMs = nowMs;
    this.#sequence = (this.#sequence + 1) % SEQUENCE_NUMBERS;
    this.#channel.send(this.#format.write(state, this.#sequence), { maxAgeMs: REPEAT_MS });
  }
}

export class UpdateReceiver<State> {
  #state: Sequenced<State> | undefined;
  #heardAtMs: number = -Infinity;

  /** False if a newer one came before it. A peer that has begun to count afresh is heard after a moment. */
  accept(state: Sequenced<State>, nowMs: number): boolean {
    const behind = ((this.#state?.sequence ?? 0) - state.sequence + SEQUENCE_NUMBERS) % SEQUENCE_NUMBERS;
    if (behind < SEQUENCE_NUMBERS / 2 && nowMs - this.#heardAtMs < 2 * REPEAT_MS) return false;
    this.#state = state;
    this.#heardAtMs = nowMs;
    return true;
  }

  current(nowMs: number): State | undefined {
    return nowMs - this.#heardAtMs < LIFETIME_MS ? this.#state : undefined;
  }
}
