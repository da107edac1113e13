import { checkRange, checkThat, clamp } from '@paceline/core';

/** A resolution, a set of layers or whatever else an encoder can step through, with the least rate that it needs. */
export interface Rung {
  readonly minBitrate: number;
}

/** A step may cost a key frame, so a dip shorter than this is ridden out. */
const DOWN_AFTER_MS = 1000;
const UP_MARGIN = 1.25;
const UP_AFTER_MS = 1000;
const MAX_UP_AFTER_MS = 8000;
/** A dip takes this many times its length off the time that a rung has been afforded. */
const DIP_WEIGHT = 2;
/** A pause of the source says nothing of the rate. */
const MAX_STEP_MS = 250;
/** A step up that is undone sooner than this was a mistake, and the next waits twice as long. */
const PROVEN_AFTER_MS = 10_000;
/** Near a rate that the encoder could not get down to, it counts on half of what the largest overshoot would leave. */
const FLOOR_SHARE = 0.2;
const FLOOR_MEMORY_MS = 30_000;

/** Chooses a rung for a rate, with hysteresis in both rate and time. */
export class Ladder<Step extends Rung> {
  readonly #rungs: readonly Step[];
  #index: number | undefined;
  /** By rung: when the rate last reached it, and for how long it has had it with a margin, less its dips. */
  readonly #reachedAtMs: number[] = [];
  readonly #affordedMs: number[] = [];
  #chosenAtMs: number | undefined;
  #steppedAtMs: number = -Infinity;
  #upAfterMs: number = UP_AFTER_MS;
  #climbedAtMs: number | undefined;
  #pausedMs = 0;
  #floor = { atMs: -Infinity, targetBitrate: 0 };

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

  /** The rung above the present one, or that one if it is the top. */
  get next(): Step {
    return this.#rungs[Math.min((this.#index ?? 0) + 1, this.#rungs.length - 1)] as Step;
  }

  /** Takes time off its clock. No smaller picture would have passed in an outage, so that is no reason to step down. */
  pause(durationMs: number): void {
    this.#pausedMs += durationMs;
  }

  /** The encoder cannot get down to this target at the present rung. */
  onFloor(targetBitrate: number, nowMs: number): void {
    if (this.#index !== 0) this.#floor = { atMs: nowMs, targetBitrate };
  }

  /** The encoder overshoots at the present rung too, so the scene is no easier than when it met the floor. */
  onOvershoot(nowMs: number): void {
    if (nowMs - this.#floor.atMs < FLOOR_MEMORY_MS) this.#floor.atMs = nowMs;
  }

  /** What to count on of a target. Infinity unless it is near one that the encoder lately could not reach. */
  ceilingBitrate(targetBitrate: number, nowMs: number): number {
    const isNearFloor = nowMs - this.#floor.atMs < FLOOR_MEMORY_MS && targetBitrate < 2 * this.#floor.targetBitrate;
    return isNearFloor ? FLOOR_SHARE * targetBitrate : Infinity;
  }

  choose(bitrate: number, atMs: number): Step {
    const nowMs = atMs - this.#pausedMs;
    const elapsedMs = clamp(nowMs - (this.#chosenAtMs ?? nowMs), 0, MAX_STEP_MS);
    this.#chosenAtMs = nowMs;
    for (const [index, { minBitrate }] of this.#rungs.entries()) {
      if (bitrate >= minBitrate) this.#reachedAtMs[index] = nowMs;
      const gainMs = bitrate >= minBitrate * UP_MARGIN ? elapsedMs : -DIP_WEIGHT * elapsedMs;
      this.#affordedMs[index] = clamp((this.#affordedMs[index] ?? 0) + gainMs, 0, this.#upAfterMs);
    }
    if (this.#climbedAtMs !== undefined && nowMs - this.#climbedAtMs > PROVEN_AFTER_MS) {
      this.#climbedAtMs = undefined;
      this.#upAfterMs = UP_AFTER_MS;
    }
    const tenable = Math.max(0, this.#reachedAtMs.filter((atMs) => nowMs - atMs < DOWN_AFTER_MS).length - 1);
    // A rung that failed lately need not wait longer if the rate has room even for the one above it.
    const earned = Math.max(this.#highestHeld(this.#upAfterMs), this.#highestHeld(UP_AFTER_MS) - 1);
    const restedMs = nowMs - this.#steppedAtMs;
    this.#index ??= tenable;
    if (tenable < this.#index && restedMs >= DOWN_AFTER_MS) this.#step(tenable, false, nowMs);
    else if (earned > this.#index && restedMs >= UP_AFTER_MS) this.#step(earned, true, nowMs);
    return this.#rungs[this.#index] as Step;
  }

  #highestHeld(durationMs: number): number {
    return this.#affordedMs.filter((heldMs) => heldMs >= durationMs).length - 1;
  }

  #step(index: number, isUp: boolean, nowMs: number): void {
    if (!isUp && this.#climbedAtMs !== undefined) this.#upAfterMs = Math.min(2 * this.#upAfterMs, MAX_UP_AFTER_MS);
    if (!isUp) this.#affordedMs.fill(0, index + 1);
    this.#climbedAtMs = isUp ? nowMs : undefined;
    this.#steppedAtMs = nowMs;
    this.#index = index;
  }
}
