import type { Channel, SendOptions, SentMessage, Session } from '@paceline/core';
import { type Demand, type Offer, type Sequenced, type Terms, watchedBit } from '../wire/rates.js';
import { backlogMsOf, LinkShares, ROOM_WITH_MAIN, wantedBitrate } from './link-shares.js';
import { OFFERS, UpdateReceiver, UpdateSender } from './updates.js';

/** What one stream sees in place of the channel: its part of it, as far as the viewer at the other end can take it. */
export class StreamShare {
  targetBitrate = 0;
  queuedBytes = 0;
  overdueMs = 0;
  desiredBitrate: number | undefined;
  wantsLayers = false;
  /** False while the stream is not to be encoded. */
  isWatched = false;
  readonly #channel: Channel;

  constructor(channel: Channel) {
    this.#channel = channel;
  }

  assign({ bitrate, backlogMs, overdueMs, wantsLayers }: Terms, isWatched: boolean): void {
    this.targetBitrate = bitrate;
    this.queuedBytes = Math.round((bitrate * backlogMs) / 8000);
    this.overdueMs = overdueMs;
    this.isWatched = isWatched;
    this.wantsLayers = wantsLayers;
  }

  send(data: Uint8Array, options: SendOptions): SentMessage {
    return this.#channel.send(data, options);
  }
}

export interface UplinkStream {
  readonly streamId: number;
  readonly maxBitrate: number;
  readonly share: StreamShare;
}

const NO_RELAY: Omit<Demand, 'streamId'> = {
  bitrate: Infinity,
  backlogMs: 0,
  overdueMs: 0,
  watched: 1,
  wantsLayers: false,
};

/**
 * Divides a sender's channel among its streams, as a relay demands. Until one does, the peer may be a plain receiver,
 * so it gets the main stream alone and no offer.
 */
export class Uplink {
  readonly #session: Session;
  readonly #channel: Channel;
  readonly #smaller: readonly UplinkStream[];
  readonly #main: UplinkStream;
  readonly #shares: LinkShares = new LinkShares();
  readonly #demands: UpdateReceiver<Demand> = new UpdateReceiver();
  readonly #offers: UpdateSender<Offer>;

  /** The main stream comes last. */
  constructor(session: Session, channel: Channel, streams: readonly UplinkStream[]) {
    this.#session = session;
    this.#channel = channel;
    this.#smaller = streams.slice(0, -1);
    this.#main = streams.at(-1) as UplinkStream;
    this.#offers = new UpdateSender(channel, OFFERS);
  }

  /** One that names another stream is meant for an earlier sender. */
  onDemand(demand: Sequenced<Demand>, nowMs: number): void {
    // The answer does not wait for a frame, since a shared screen may have none for a long time.
    if (demand.streamId === this.#main.streamId && this.#demands.accept(demand, nowMs)) this.divide(nowMs);
  }

  /** Brings each stream's share up to date, before a frame is encoded. */
  divide(nowMs: number): void {
    const main = this.#main;
    const demand = this.#demands.current(nowMs);
    const { watched, wantsLayers, ...relay } = demand ?? NO_RELAY;
    const { overdueMs } = this.#session;
    const isWatched = (index: number): boolean => (watched & watchedBit(index, this.#smaller.length + 1)) !== 0;
    const backlogMs = backlogMsOf(this.#channel.queuedBytes, this.#channel.targetBitrate);
    const claims = this.#smaller.map(({ maxBitrate }, index) => ({ bitrate: maxBitrate, isWanted: isWatched(index) }));
    const shares = this.#shares.divide(this.#channel.targetBitrate, claims, ROOM_WITH_MAIN, nowMs);
    const encodings = this.#smaller.map(({ streamId, share }, index) => {
      const bitrate = shares.parts[index] ?? 0;
      share.assign({ bitrate, backlogMs, overdueMs, wantsLayers }, bitrate > 0 && isWatched(index));
      return { streamId, bitrate };
    });
    const offeredBitrate = Math.min(shares.mainBitrate, main.maxBitrate);
    const mainTerms = {
      bitrate: Math.min(offeredBitrate, relay.bitrate),
      backlogMs: backlogMs + relay.backlogMs,
      overdueMs: Math.max(overdueMs, relay.overdueMs),
      wantsLayers,
    };
    main.share.assign(mainTerms, isWatched(claims.length));

    const desiredBitrate = Math.min(main.share.desiredBitrate ?? 0, main.maxBitrate);
    this.#channel.desiredBitrate = (main.share.isWatched ? desiredBitrate : 0) + wantedBitrate(claims) || undefined;
    if (!demand) return;
    encodings.push({ streamId: main.streamId, bitrate: Math.max(offeredBitrate, 1) });
    this.#offers.update({ encodings, follows: true, desiredBitrate }, nowMs);
  }
}
