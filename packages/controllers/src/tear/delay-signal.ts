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
const WARY_SPELLS = 20;

const above = (baseRttMs: number, share: number): number => baseRttMs + share * Math.max(baseRttMs, MIN_SCALE_MS);

/** The hysteresis loop of 6.5: congested from when the RTT passes R2 until it is back under R1. */
class DelayLoop {
  congested = false;
  /**
   * A loss now is probably a full queue that is too short to reach R2, or one that TCP keeps so full that the base
   * has crept up. Never set under fixed thresholds, which ignore loss as the thesis does.
   */
  queueing = false;
  readonly #fixed: Thresholds | undefined;
  #leastEverMs: number;
  #leastMs: number;
  #leastBeforeMs = Infinity;
  #turnAtMs: number | undefined;

  constructor(fixed: Thresholds | undefined, minRttMs: number) {
    this.#fixed = fixed;
    this.#leastEverMs = minRttMs;
    this.#leastMs = minRttMs;
  }

  onRtt(rttMs: number, nowMs: number): void {
    const baseRttMs = this.#followBase(rttMs, nowMs);
    if (rttMs > (this.#fixed?.highRttMs ?? above(baseRttMs, HIGH_SHARE))) this.congested = true;
    else if (rttMs < (this.#fixed?.lowRttMs ?? above(baseRttMs, LOW_SHARE))) this.congested = false;
    this.#leastEverMs = Math.min(this.#leastEverMs, rttMs);
    this.queueing = !this.#fixed && rttMs > above(this.#leastEverMs, LOW_SHARE);
  }

  #followBase(rttMs: number, nowMs: number): number {
    this.#turnAtMs ??= nowMs + BASE_SPAN_MS;
    if (nowMs >= this.#turnAtMs) {
      this.#turnAtMs = nowMs + BASE_SPAN_MS;
      this.#leastBeforeMs = this.#leastMs;
      this.#leastMs = Infinity;
    }
    this.#leastMs = Math.min(this.#leastMs, rttMs);
    return Math.min(this.#leastMs, this.#leastBeforeMs);
  }
}

/**
 * Congestion that shows no delay, as at a policer: heavy loss in several spells running, each of an RTT or more.
 * A fade does not count, since it leaves one gap however long it is.
 */
class SustainedLoss {
  #spell: { readonly startedAtMs: number; arrivals: number; missing: number; gaps: number } | undefined;
  #heavySpells = 0;
  #warySpells = 0;

  /** Such loss was seen not long ago. */
  get isWary(): boolean {
    return this.#warySpells > 0;
  }

  /** `missing` is the size of the gap before the packet. */
  onPacket({ arrivedAtMs, rttMs }: ArrivedPacket, missing: number): void {
    this.#spell ??= { startedAtMs: arrivedAtMs, arrivals: 0, missing: 0, gaps: 0 };
    const spell = this.#spell;
    spell.missing += missing;
    if (missing > 0) spell.gaps++;
    if (++spell.arrivals < SPELL_PACKETS || arrivedAtMs - spell.startedAtMs < rttMs) return;
    const isHeavy = spell.gaps > 1 && spell.missing > HEAVY_LOSS * (spell.arrivals + spell.missing);
    this.#heavySpells = isHeavy ? this.#heavySpells + 1 : 0;
    this.#warySpells = this.#heavySpells >= HEAVY_SPELLS ? WARY_SPELLS : Math.max(this.#warySpells - 1, 0);
    this.#spell = undefined;
  }
}

/** What counts as congestion under `signal: 'delay'`: the loop, and the losses that it would be unsafe to ignore. */
export class DelaySignal {
  readonly #loop: DelayLoop;
  readonly #loss = new SustainedLoss();
  #highest: number | undefined;

  constructor(fixed: Thresholds | undefined, minRttMs: number) {
    this.#loop = new DelayLoop(fixed, minRttMs);
  }

  /** True if the window should shrink. */
  onPacket(packet: ArrivedPacket): boolean {
    const highest = this.#highest ?? packet.sequence;
    const missing = Math.max(packet.sequence - highest - 1, 0);
    this.#highest = Math.max(highest, packet.sequence);
    this.#loop.onRtt(packet.rttMs, packet.arrivedAtMs);
    this.#loss.onPacket(packet, missing);
    return this.#loop.congested || (missing > 0 && (this.#loop.queueing || this.#loss.isWary));
  }
}
