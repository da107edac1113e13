import { checkRange, checkThat } from '@paceline/core';

/** A resolution, a set of layers or whatever else an encoder can step through, with the least rate that it needs. */
export interface Rung {
  readonly minBitrate: number;
}

/** A step may cost a key frame, so a dip shorter than this is ridden out. */
const DOWN_AFTER_MS = 600;
const UP_MARGIN = 1.25;
const UP_AFTER_MS = 1500;
const MAX_UP_AFTER_MS = 24_000;
/** A step up that is undone sooner than this was a mistake, and the next waits twice as long. */
const PROVEN_AFTER_MS = 10_000;

/** Chooses a rung for a rate, with hysteresis in both rate and time. */
export class Ladder<Step extends Rung> {
  readonly #rungs: readonly Step[];
  #index: number | undefined;
  /** Since when the rate has asked for a step, and the rung nearest to this one that it asked for in that time. */
  #pull: { sinceMs: number; index: number } | undefined;
  #upAfterMs: number = UP_AFTER_MS;
  #climbedAtMs: number | undefined;

  constructor(rungs: readonly Step[]) {
    checkThat('ladder', rungs, Array.isArray(rungs) && rungs.length > 0, 'a list of at least one rung');
    let belowBitrate = -1;
    for (const [index, rung] of rungs.entries()) {
      const name = `ladder[${index}].minBitrate`;
      const minBitrate = checkRange(name, rung?.minBitrate, 0, Number.MAX_VALUE);
      checkThat(name, minBitrate, minBitrate > belowBitrate, 'more than that of the rung before');
      belowBitrate = minBitrate;
    }
    this.#rungs = [...rungs];
  }

  choose(bitrate: number, nowMs: number): Step {
    const current = this.#index ?? this.#highestFor(bitrate);
    const affordable = this.#highestFor(bitrate);
    const wanted = affordable < current ? affordable : Math.max(current, this.#highestFor(bitrate / UP_MARGIN));
    this.#index = this.#follow(current, wanted, nowMs);
    return this.#rungs[this.#index] as Step;
  }

  #follow(current: number, wanted: number, nowMs: number): number {
    if (this.#climbedAtMs !== undefined && nowMs - this.#climbedAtMs > PROVEN_AFTER_MS) {
      this.#climbedAtMs = undefined;
      this.#upAfterMs = UP_AFTER_MS;
    }
    const direction = Math.sign(wanted - current);
    if (!this.#pull || Math.sign(this.#pull.index - current) !== direction) {
      this.#pull = { sinceMs: nowMs, index: wanted };
    }
    const isUp = direction > 0;
    const index = isUp ? Math.min(this.#pull.index, wanted) : Math.max(this.#pull.index, wanted);
    this.#pull.index = index;
    if (direction === 0 || nowMs - this.#pull.sinceMs < (isUp ? this.#upAfterMs : DOWN_AFTER_MS)) return current;

    if (!isUp && this.#climbedAtMs !== undefined) this.#upAfterMs = Math.min(2 * this.#upAfterMs, MAX_UP_AFTER_MS);
    this.#climbedAtMs = isUp ? nowMs : undefined;
    return index;
  }

  #highestFor(bitrate: number): number {
    return Math.max(0, this.#rungs.filter((rung) => rung.minBitrate <= bitrate).length - 1);
  }
}
