import { clamp, type Feedback } from '@paceline/core';
import { average } from './blend.js';

/** Loss is counted in runs, so that a fade is one event and an overflow, which drops every few packets, is many. */
const ALARM_RUNS = 5;
/** Chance makes clusters too, so the alarm also waits for as many runs as it brings in this many packets. */
const ALARM_PACKETS = 150;
/** Runs count towards the alarm beyond twice the background and this share of packets. */
const TOLERANCE = 0.003;
/** The background is presumed high for the first second or two, so that random loss does not cut the start short. */
const FIRST_BACKGROUND = 0.04;
const FIRST_PACKETS = 60;
/** Above this, loss is never put down to chance (as in GoogCC). */
const MAX_BACKGROUND = 0.1;
/** Loss that goes on under a fresh ceiling is not the flow's doing. What was believed weighs as this many packets. */
const TRIAL_MS = 3500;
const BELIEF_PACKETS = 200;
/** Outside a trial the background fades, as if this share of the packets had come through one without loss. */
const FADE = 0.06;
/** A policer's rate shows only once its bucket is empty, so it is measured over the spell of loss: several frames. */
const MIN_SPELL_MS = 200;
/** The ceiling starts under the rate that was carried, is back at it after this time, and then lifts ever faster. */
const CUT = 0.92;
const RETURN_MS = 5000;
const LOSS_MEMORY_PACKETS = 1000;

/** Limits the rate where packets are dropped before a queue shows: at a policer, a shallow buffer or an AQM. */
export class Ceiling {
  /** The share of packets lost, up to what chance may explain. */
  lossRate = 0;
  #trialRuns: number = FIRST_BACKGROUND * FIRST_PACKETS;
  #trialPackets: number = FIRST_PACKETS;
  #excessRuns = 0;
  #spellFromMs = 0;
  #spellBytes = 0;
  #runGoesOnAt = -1;
  #carriedBytesPerMs: number = Infinity;
  #setAtMs: number = -Infinity;

  bytesPerMsAt(nowMs: number): number {
    const age = (nowMs - this.#setAtMs) / RETURN_MS;
    return this.#carriedBytesPerMs * (CUT + (1 - CUT) * age * age * age * age);
  }

  /** The alarm is Page's cumulative sum. */
  onFeedback({ acked, lost, recovered }: Feedback, carriedBytesPerMs: number, nowMs: number): void {
    let runs = -recovered.length;
    for (const { sequence, sentAtMs } of lost) {
      if (sequence !== this.#runGoesOnAt && sentAtMs > this.#setAtMs) runs++;
      this.#runGoesOnAt = sequence + 1;
    }
    const packets = acked.length + lost.length;
    const lossRate = average(this.lossRate, 0, packets, LOSS_MEMORY_PACKETS);
    this.lossRate = clamp(lossRate + (lost.length - recovered.length) / LOSS_MEMORY_PACKETS, 0, MAX_BACKGROUND);

    const isTrial = nowMs < this.#setAtMs + TRIAL_MS;
    this.#trialPackets += isTrial ? packets : FADE * packets;
    if (isTrial) this.#trialRuns += runs;
    const background = clamp(this.#trialRuns / this.#trialPackets, 0, MAX_BACKGROUND);
    for (const { bytes } of acked) this.#spellBytes += bytes;
    if (this.#excessRuns === 0) {
      this.#spellFromMs = nowMs;
      this.#spellBytes = 0;
    }
    this.#excessRuns = Math.max(0, this.#excessRuns + runs - (2 * background + TOLERANCE) * packets);
    const spellMs = nowMs - this.#spellFromMs;
    if (this.#excessRuns < ALARM_RUNS + ALARM_PACKETS * background || spellMs < MIN_SPELL_MS) return;

    this.#excessRuns = 0;
    this.#trialRuns = background * BELIEF_PACKETS;
    this.#trialPackets = BELIEF_PACKETS;
    this.#carriedBytesPerMs = clamp(this.#spellBytes / spellMs, carriedBytesPerMs / 2, carriedBytesPerMs);
    this.#setAtMs = nowMs;
  }
}
