// Which encoding, and how many of its temporal layers, a rate carries.
import type { Encoding } from './encoding.js';
import type { Feed } from './feed.js';

/** A step that costs a key frame is taken when the rate exceeds it by a tenth. A temporal layer need only fit. */
export const UP_MARGIN = 1.1;
/** A shortfall smaller than this is met by dropping single frames that would wait too long. */
const DOWN_MARGIN = 0.95;
/** A wish leaves room above the margin, since a controller's target varies around what it has found. */
export const WISH_MARGIN = 1.3;
/** A change of encoding costs a key frame, so a shorter dip is met by dropping temporal layers. */
const DOWN_AFTER_MS = 600;
const UP_AFTER_MS = 1000;
const MAX_UP_AFTER_MS = 16_000;
/** A step up that is undone sooner than this was a mistake, and the next waits twice as long. */
const PROVEN_AFTER_MS = 5000;

/** What an encoding needs, less its top `droppedLayers`. */
export type Cost = (encoding: Encoding, droppedLayers: number) => number;

/**
 * Sets a feed to as much of an encoding as fits. It is the backlog that stops a feed, never the rate, which may be a
 * mere guess. But one that has stopped stays paused until the base layer fits. Returns the rate of the next step up
 * within the encoding, or 0 if it has all of it.
 */
export function fitFeed(feed: Feed, encoding: Encoding, cost: Cost, bitrate: number): number {
  const baseBitrate = cost(encoding, Infinity);
  const isPaused = feed.hasStopped && baseBitrate * UP_MARGIN > bitrate;
  feed.wanted = isPaused ? undefined : encoding;
  const sent = feed.playing ?? encoding;
  let dropped = 0;
  for (; dropped < sent.layers.baseRank; dropped++) {
    if (cost(sent, dropped) * (dropped < feed.droppedLayers ? 1 : DOWN_MARGIN) <= bitrate) break;
  }
  feed.droppedLayers = dropped;
  if (isPaused) return baseBitrate;
  return sent === encoding && dropped > 0 ? cost(encoding, dropped - 1) : 0;
}

/** Chooses the largest encoding that fits at its full frame rate, with hysteresis in both rate and time. */
export class EncodingChooser {
  #chosen: Encoding | undefined;
  #fittedAtMs = 0;
  #hadNoRoomAtMs = 0;
  #climbedAtMs: number = -Infinity;
  #upAfterMs: number = UP_AFTER_MS;

  /** `encodings` is not empty, and has the smallest first. */
  choose(encodings: readonly Encoding[], cost: Cost, bitrate: number, feed: Feed, nowMs: number): Encoding {
    const best = Math.max(
      0,
      encodings.findLastIndex((encoding) => cost(encoding, 0) * UP_MARGIN <= bitrate),
    );
    const chosen = this.#chosen;
    const index = chosen ? encodings.indexOf(chosen) : -1;
    if (!chosen || index < 0) return this.#step(encodings[best] as Encoding, nowMs);

    const isThinned = feed.playing === chosen && feed.droppedLayers > 0;
    if (!isThinned && cost(chosen, 0) * DOWN_MARGIN <= bitrate) this.#fittedAtMs = nowMs;
    if (best <= index) this.#hadNoRoomAtMs = nowMs;
    const isHopeless = feed.hasStopped || cost(chosen, Infinity) * DOWN_MARGIN > bitrate;
    const tightMs = nowMs - this.#fittedAtMs;
    if (best < index && tightMs > (isHopeless ? DOWN_AFTER_MS / 3 : DOWN_AFTER_MS)) {
      const wasMistake = nowMs - this.#climbedAtMs < PROVEN_AFTER_MS;
      this.#upAfterMs = wasMistake ? Math.min(2 * this.#upAfterMs, MAX_UP_AFTER_MS) : UP_AFTER_MS;
      return this.#step(encodings[best] as Encoding, nowMs);
    }
    if (nowMs - this.#hadNoRoomAtMs < this.#upAfterMs) return chosen;
    this.#climbedAtMs = nowMs;
    return this.#step(encodings[best] as Encoding, nowMs);
  }

  #step(encoding: Encoding, nowMs: number): Encoding {
    this.#fittedAtMs = this.#hadNoRoomAtMs = nowMs;
    this.#chosen = encoding;
    return encoding;
  }
}
