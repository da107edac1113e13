import { clamp } from '@paceline/core';

/** About three seconds. It is short enough that drift between the two clocks does not show. */
const MEMORY_FRAMES = 90;
const ON_TIME_SHARE = 0.95;
/** The delay shrinks by playing this much too fast, which the eye does not see. */
const CATCH_UP = 0.05;

/** Says when to play a frame: at the source's spacing, and just late enough for most frames to be there. */
export class Playout {
  readonly #minDelayMs: number;
  readonly #maxDelayMs: number;
  /** Ready time less timestamp, of recent frames. Two clocks are in it, so only differences mean anything. */
  #transitsMs: number[] = [];
  #fastestMs = 0;
  /** Play time less timestamp. */
  #offsetMs: number | undefined;
  #playedAtMs = 0;

  constructor(minDelayMs: number, maxDelayMs: number) {
    this.#minDelayMs = minDelayMs;
    this.#maxDelayMs = maxDelayMs;
  }

  /** How long the fastest of recent frames would wait. */
  get delayMs(): number {
    return this.#offsetMs === undefined ? this.#minDelayMs : this.#offsetMs - this.#fastestMs;
  }

  /** No timestamp can hold a frame for longer than `maxDelayMs`. */
  playAtMs(timestampMs: number, readyAtMs: number): number {
    if (this.#offsetMs === undefined) return readyAtMs + this.#minDelayMs;
    return Math.min(timestampMs + this.#offsetMs, readyAtMs + this.#maxDelayMs);
  }

  onPlayed(timestampMs: number, readyAtMs: number, nowMs: number): void {
    if (this.#transitsMs.push(readyAtMs - timestampMs) > MEMORY_FRAMES) this.#transitsMs.shift();
    const sortedMs = Float64Array.from(this.#transitsMs).sort();
    this.#fastestMs = sortedMs[0] as number;
    const neededMs = sortedMs[Math.floor(ON_TIME_SHARE * (sortedMs.length - 1))] as number;
    const shrunkMs = (this.#offsetMs ?? -Infinity) - CATCH_UP * (nowMs - this.#playedAtMs);
    const delayMs = clamp(Math.max(neededMs, shrunkMs) - this.#fastestMs, this.#minDelayMs, this.#maxDelayMs);
    this.#offsetMs = this.#fastestMs + delayMs;
    this.#playedAtMs = nowMs;
  }

  /** For timestamps of another clock. */
  clear(): void {
    this.#transitsMs = [];
    this.#offsetMs = undefined;
  }
}
