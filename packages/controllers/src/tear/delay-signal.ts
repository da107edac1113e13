import type { ArrivedPacket } from '@paceline/core';
import type { Thresholds } from './settings.js';

/** The thesis's 800 and 1,200 ms on its 600 ms path, as shares of the base RTT to be added to it. */
const LOW_SHARE = 1 / 3;
const HIGH_SHARE = 1;
/** On a shorter path, the thresholds would lie within the jitter of timers. */
const MIN_SCALE_MS = 15;
/** The base is the least RTT of the last one to two such spans, so that it can follow a change of route. */
const BASE_SPAN_MS = 15_000;

const HEAVY_LOSS = 0.1;
const SPELL_PACKETS = 20;
const HEAVY_SPELLS = 3;

/** The hysteresis loop of 6.5: congested from when the RTT passes R2 until it is back under R1. */
export class DelayLoop {
  congested = false;
  readonly #fixed: Thresholds | undefined;
  #leastMs: number;
  #leastBeforeMs = Infinity;
  #turnAtMs: number | undefined;

  constructor(fixed: Thresholds | undefined, minRttMs: number) {
    this.#fixed = fixed;
    this.#leastMs = minRttMs;
  }

  get baseRttMs(): number {
    return Math.min(this.#leastMs, this.#leastBeforeMs);
  }

  onRtt(rttMs: number, nowMs: number): void {
    this.#turnAtMs ??= nowMs + BASE_SPAN_MS;
    if (nowMs >= this.#turnAtMs) {
      this.#turnAtMs = nowMs + BASE_SPAN_MS;
      this.#leastBeforeMs = this.#leastMs;
      this.#leastMs = Infinity;
    }
    this.#leastMs = Math.min(this.#leastMs, rttMs);

    const scaleMs = Math.max(this.baseRttMs, MIN_SCALE_MS);
    if (rttMs > (this.#fixed?.highRttMs ?? this.baseRttMs + HIGH_SHARE * scaleMs)) this.congested = true;
    else if (rttMs < (this.#fixed?.lowRttMs ?? this.baseRttMs + LOW_SHARE * scaleMs)) this.congested = false;
  }
}

/**
 * Congestion that shows no delay, as at a policer: heavy loss in several spells running, each of an RTT or more.
 * A fade leaves one gap, however long, which falls in one spell.
 */
export class SustainedLoss {
  #spell: { readonly afterSequence: number; readonly startedAtMs: number } | undefined;
  #arrivals = 0;
  #heavySpells = 0;

  /** True when this packet ends a spell, and the loss has been sustained. */
  onPacket({ sequence, arrivedAtMs, rttMs }: ArrivedPacket): boolean {
    this.#spell ??= { afterSequence: sequence - 1, startedAtMs: arrivedAtMs };
    if (++this.#arrivals < SPELL_PACKETS || arrivedAtMs - this.#spell.startedAtMs < rttMs) return false;
    const isHeavy = this.#arrivals < (1 - HEAVY_LOSS) * (sequence - this.#spell.afterSequence);
    this.#heavySpells = isHeavy ? this.#heavySpells + 1 : 0;
    this.#spell = { afterSequence: sequence, startedAtMs: arrivedAtMs };
    this.#arrivals = 0;
    return this.#heavySpells >= HEAVY_SPELLS;
  }
}
