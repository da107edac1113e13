// How a viewer's link is filled: with one stream for a receiver, or with each that it asks for if it is a relay.
import { type Claim, LinkShares, ROOM_WITH_MAIN, wantedBitrate } from '../simulcast/link-shares.js';
import { MeanRate } from '../simulcast/mean-rate.js';
import { OFFERS, UpdateSender } from '../simulcast/updates.js';
import { type Demand, type Offer, watchedBit } from '../wire/rates.js';
import type { Encoding } from './encoding.js';
import { Feed } from './feed.js';
import { type Cost, EncodingChooser, fitFeed, UP_MARGIN, WISH_MARGIN } from './layer-choice.js';
import type { Outlet } from './outlet.js';

/** Longer than the dips with which a controller drains a queue. */
const RATE_MEMORY_MS = 300;

/** What a viewer's plan goes by. */
export interface Situation {
  /** The smallest first and the main one last. */
  readonly encodings: readonly Encoding[];
  /** The main encoding keeps to this viewer's rate. */
  readonly isFollowed: boolean;
  /** The publisher's wish for the main encoding. */
  readonly desiredBitrate: number;
  readonly nowMs: number;
}

/** An encoding that follows a viewer fits it, whatever it has lately measured. */
const costIn =
  ({ encodings, isFollowed, nowMs }: Situation): Cost =>
  (encoding: Encoding, droppedLayers: number): number =>
    isFollowed && encoding === encodings.at(-1) ? 0 : encoding.bitrate(droppedLayers, nowMs);

export class ReceiverPlan {
  readonly #outlet: Outlet;
  readonly #feed: Feed;
  readonly #rate: MeanRate = new MeanRate(RATE_MEMORY_MS);
  readonly #chooser: EncodingChooser = new EncodingChooser();

  constructor(outlet: Outlet, feed: Feed) {
    this.#outlet = outlet;
    this.#feed = feed;
  }

  steer(situation: Situation): void {
    const { isFollowed, desiredBitrate, nowMs } = situation;
    const feed = this.#feed;
    const encodings = situation.encodings.filter(({ isAvailable }) => isAvailable);
    if (encodings.length === 0) {
      feed.wanted = undefined;
      return;
    }
    const cost = costIn(situation);
    const bitrate = this.#rate.update(this.#outlet.video.targetBitrate, nowMs);
    const encoding = this.#chooser.choose(encodings, cost, bitrate, feed, nowMs);
    const larger = encodings[encodings.indexOf(encoding) + 1];
    const nextBitrate = fitFeed(feed, encoding, cost, bitrate) || (larger ? cost(larger, 0) : 0);
    this.#outlet.wishFor(WISH_MARGIN * nextBitrate || (isFollowed ? desiredBitrate : 0));
  }
}

export class RelayPlan {
  /** For the encodings other than the main one. */
  readonly feeds: Map<Encoding, Feed> = new Map();
  readonly #outlet: Outlet;
  readonly #mainFeed: Feed;
  readonly #rate: MeanRate = new MeanRate(RATE_MEMORY_MS);
  readonly #shares: LinkShares = new LinkShares();
  readonly #offers: UpdateSender<Offer>;
  #smallerBitrate = 0;

  constructor(outlet: Outlet, mainFeed: Feed) {
    this.#outlet = outlet;
    this.#mainFeed = mainFeed;
    this.#offers = new UpdateSender(outlet.video, OFFERS);
  }

  /** What the link has left for the main encoding. */
  get mainBitrate(): number {
    return Math.max(0, this.#outlet.video.targetBitrate - this.#smallerBitrate);
  }

  /** Passes on the encodings that are asked for and fit, and offers all that would. */
  steer(situation: Situation, { watched }: Demand): void {
    const { encodings, isFollowed, desiredBitrate, nowMs } = situation;
    const cost = costIn(situation);
    const claims = this.#claim(situation, watched);
    let leftBitrate = this.#rate.update(this.#outlet.video.targetBitrate, nowMs);
    for (const encoding of this.feeds.keys()) if (!encodings.includes(encoding)) this.feeds.delete(encoding);
    for (const { encoding, bitrate, isWanted, fits } of claims) {
      const feed = encoding === encodings.at(-1) ? this.#mainFeed : this.#feedOf(encoding);
      if (isWanted && fits) {
        fitFeed(feed, encoding, cost, leftBitrate);
        leftBitrate -= bitrate;
      } else {
        feed.wanted = undefined;
      }
    }
    this.#smallerBitrate = wantedBitrate(claims.slice(0, -1).filter(({ fits }) => fits));

    const nextBitrate = claims.find(({ bitrate, fits }) => bitrate > 0 && !fits)?.bitrate ?? 0;
    this.#outlet.wishFor(WISH_MARGIN * (wantedBitrate(claims) + nextBitrate) + (isFollowed ? desiredBitrate : 0));
    const offered = claims.map(({ encoding, bitrate, fits }) => {
      const mostBitrate = bitrate || Math.min(encoding.offeredBitrate ?? Infinity, this.mainBitrate);
      return { streamId: encoding.streamId, bitrate: fits ? Math.max(mostBitrate, 1) : 0 };
    });
    this.#offers.update({ encodings: offered, follows: isFollowed, desiredBitrate }, nowMs);
  }

  /** What each encoding needs of the link, and whether the link has that. */
  #claim(situation: Situation, watched: number): (Claim & { encoding: Encoding; fits: boolean })[] {
    const { encodings, isFollowed, nowMs } = situation;
    const claims = encodings.map((encoding, index) => ({
      encoding,
      bitrate: encoding.isAvailable ? costIn(situation)(encoding, 0) : 0,
      isWanted: (watched & watchedBit(index, encodings.length)) !== 0,
    }));
    const room = isFollowed ? ROOM_WITH_MAIN : UP_MARGIN;
    const { parts } = this.#shares.divide(this.#outlet.video.targetBitrate, claims, room, nowMs);
    // With nothing smaller to fall back on, a link that is too narrow gets temporal layers.
    const lastResort = isFollowed ? undefined : encodings.find(({ isAvailable }) => isAvailable);
    return claims.map((claim, index) => {
      const hasRoom = claim.bitrate === 0 || parts[index] !== 0 || claim.encoding === lastResort;
      return { ...claim, fits: claim.encoding.isAvailable && hasRoom };
    });
  }

  #feedOf(encoding: Encoding): Feed {
    const feed = this.feeds.get(encoding) ?? new Feed(this.#outlet, encoding.streamId);
    this.feeds.set(encoding, feed);
    return feed;
  }
}
