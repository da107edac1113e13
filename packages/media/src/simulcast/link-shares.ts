import { MeanRate } from './mean-rate.js';

const MEMORY_MS = 1000;
/** An encoding that is on offer stays so until the link has fallen to this share of what it took to get there. */
const HYSTERESIS = 0.8;
/** Room for a smaller encoding, and for a main one that is still a quarter better. */
export const ROOM_WITH_MAIN = 2.25;

/** An encoding whose rate is fixed. */
export interface Claim {
  readonly bitrate: number;
  readonly isWanted: boolean;
}

export interface Shares {
  /** For each claim, whether wanted or not: what it would get. 0 if the link has no room for it. */
  readonly parts: readonly number[];
  /** What those that are wanted leave. */
  readonly mainBitrate: number;
}

export const wantedBitrate = (claims: readonly Claim[]): number =>
  claims.reduce((total, { bitrate, isWanted }) => total + (isWanted ? bitrate : 0), 0);

export const backlogMsOf = (queuedBytes: number, bitrate: number): number =>
  (8000 * queuedBytes) / Math.max(bitrate, 1);

/** Divides one link among simulcast encodings. The smallest come first, since their viewers have no other choice. */
export class LinkShares {
  readonly #mean: MeanRate = new MeanRate(MEMORY_MS);
  readonly #hasRoom: boolean[] = [];

  /** A claim is met if the link has `room` times its rate left. In a brief dip, all shrink alike. */
  divide(linkBitrate: number, claims: readonly Claim[], room: number, nowMs: number): Shares {
    let leftBitrate = this.#mean.update(linkBitrate, nowMs);
    const scale = linkBitrate < leftBitrate ? linkBitrate / leftBitrate : 1;
    let mainBitrate = linkBitrate;
    const parts = claims.map(({ bitrate, isWanted }, index) => {
      this.#hasRoom[index] = leftBitrate >= bitrate * Math.max(1, room * (this.#hasRoom[index] ? HYSTERESIS : 1));
      if (!this.#hasRoom[index]) return 0;
      if (isWanted) {
        leftBitrate -= bitrate;
        mainBitrate -= scale * bitrate;
      }
      return scale * bitrate;
    });
    return { parts, mainBitrate: Math.max(0, mainBitrate) };
  }
}
