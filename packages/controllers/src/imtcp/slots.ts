import { clamp } from '@paceline/core';

/** e and the first s of chapter 3, in RTTs. */
const EVALUATION_RTTS = 32;
const FIRST_CONTROL_RTTS = 16;
const MIN_CONTROL_RTTS = 2;
/** Eq. 2 divides by zero in a slot's last RTT, so it never plans over fewer than this. */
const MIN_PLAN_RTTS = 1;
/**
 * 2.2.1 means to finish two RTTs early, but eq. 4 caps the growth that this asks for. So after an evaluation slot with
 * a miss, the next starts that much in debt, which eq. 4 does count. A late loss then has something to eat into.
 */
const RESERVE_RTTS = 2;
const OTHER_CLOCK_MS = 1000;

/** One session's place in the slots. */
export interface Member {
  /** The last control slot in which it was counted. */
  slot: number;
}

export interface Progress {
  readonly nowMs: number;
  readonly rttMs: number;
  /** Payload that this feedback acknowledged. */
  readonly deliveredBytes: number;
  readonly windowBytes: number;
}

/** The evaluation and control slots of one session or one group (2.1, 2.2.3, 2.3). Sizes and rates are of payload. */
export class Slots {
  /** s. */
  controlRtts = FIRST_CONTROL_RTTS;
  /** g(i) - tput(i - 1) once a control slot has missed its target, which brings in eq. 4. 0 under eq. 3. */
  shortfallBitrate = 0;
  evaluations = 0;
  evaluationsMet = 0;
  readonly #requirement: { readonly requiredBitrate: number };
  readonly #evaluationMs: number | undefined;
  #nowMs = Infinity;
  #evaluationEndMs = 0;
  /** What the required rate has come to in this evaluation slot, less what was delivered: the carry-over. */
  #owedBytes = 0;
  #reserveBytes = 0;
  #hasMissed = false;
  #slot = 0;
  #slotStartMs = 0;
  #slotEndMs = 0;
  #slotBytes = 0;
  #leastRttMs = Infinity;
  #members = 0;
  #membersBefore = 0;

  constructor(requirement: { readonly requiredBitrate: number }, evaluationMs: number | undefined) {
    this.#requirement = requirement;
    this.#evaluationMs = evaluationMs;
  }

  /** N: the sessions that have delivered something of late. One that closes drops out by falling silent. */
  get members(): number {
    return Math.max(this.#members, this.#membersBefore, 1);
  }

  get requiredBitrate(): number {
    return this.#requirement.requiredBitrate;
  }

  /** g(i). */
  get targetBitrate(): number {
    const bytes = this.#slotBytes + this.#neededBytes(this.#slotEndMs - this.#nowMs);
    return this.#slot === 0 ? this.requiredBitrate : (8000 * bytes) / (this.#slotEndMs - this.#slotStartMs);
  }

  /** True for a time that the members' clock has long passed, so that it must be another clock's. */
  hasOutlived(nowMs: number): boolean {
    return this.#slot > 0 && nowMs < this.#nowMs - OTHER_CLOCK_MS;
  }

  onProgress(member: Member, progress: Progress): void {
    const { nowMs, rttMs, deliveredBytes } = progress;
    // The first progress.
    if (nowMs < this.#nowMs) this.#beginEvaluation(nowMs, nowMs, rttMs);
    if (nowMs >= this.#slotEndMs) this.#endControl(progress);
    this.#accrue(nowMs);
    this.#owedBytes -= deliveredBytes;
    this.#slotBytes += deliveredBytes;
    this.#leastRttMs = Math.min(this.#leastRttMs, rttMs);
    if (member.slot !== this.#slot) this.#members++;
    member.slot = this.#slot;
  }

  /** Eq. 2 as 2.3 extends it: the growth of one window, each RTT, that meets the target an RTT before it is due. */
  increaseBytes(windowBytes: number, rttMs: number): number {
    const rtts = Math.max((this.#slotEndMs - this.#nowMs) / rttMs - 1, MIN_PLAN_RTTS);
    const neededBytes = this.#neededBytes((rtts + 1) * rttMs) / this.members;
    return (2 * (neededBytes - rtts * windowBytes)) / (rtts * (rtts + 1));
  }

  #neededBytes(withinMs: number): number {
    return this.#owedBytes + (this.requiredBitrate * withinMs) / 8000;
  }

  #accrue(nowMs: number): void {
    this.#owedBytes = this.#neededBytes(nowMs - this.#nowMs);
    this.#nowMs = nowMs;
  }

  #endControl({ nowMs, rttMs, windowBytes }: Progress): void {
    const endMs = this.#slotEndMs;
    this.#accrue(endMs);
    const isMet = this.#owedBytes <= 0;
    const deliveredBitrate = (8000 * this.#slotBytes) / (endMs - this.#slotStartMs);
    const wasTakingMore = this.shortfallBitrate > 0;
    if (!isMet && wasTakingMore) this.controlRtts = Math.max(this.controlRtts / 2, MIN_CONTROL_RTTS);
    this.#hasMissed ||= !isMet;
    const nextRttMs = Math.min(this.#leastRttMs, rttMs);

    if (nowMs < this.#evaluationEndMs) {
      this.#beginControl(endMs, nowMs, nextRttMs);
    } else {
      this.evaluations++;
      if (this.#neededBytes(this.#evaluationEndMs - endMs) <= this.#reserveBytes) this.evaluationsMet++;
      const hasWindow = 8000 * windowBytes * this.members >= this.requiredBitrate * rttMs;
      if (!this.#hasMissed && hasWindow) this.controlRtts *= 2;
      // Slots keep their rhythm, unless a whole one has passed in silence.
      const keepsRhythm = nowMs - this.#evaluationEndMs < this.#evaluationSpanMs(nextRttMs);
      this.#beginEvaluation(keepsRhythm ? this.#evaluationEndMs : nowMs, nowMs, nextRttMs);
    }
    const isBehind = !isMet || this.#hasMissed;
    this.shortfallBitrate = isBehind ? Math.max(this.targetBitrate - deliveredBitrate, Number.MIN_VALUE) : 0;
  }

  #evaluationSpanMs(rttMs: number): number {
    return this.#evaluationMs ?? EVALUATION_RTTS * rttMs;
  }

  /** A slot begins at `atMs`, but there is no timer, so that is learnt only at `nowMs`. */
  #beginEvaluation(atMs: number, nowMs: number, rttMs: number): void {
    const durationMs = this.#evaluationSpanMs(rttMs);
    this.#nowMs = atMs;
    this.#evaluationEndMs = atMs + durationMs;
    this.#reserveBytes = this.#hasMissed ? (RESERVE_RTTS * rttMs * this.requiredBitrate) / 8000 : 0;
    this.#owedBytes = this.#reserveBytes;
    this.#hasMissed = false;
    this.controlRtts = clamp(this.controlRtts, MIN_CONTROL_RTTS, Math.max(durationMs / rttMs, MIN_CONTROL_RTTS));
    this.#beginControl(atMs, nowMs, rttMs);
  }

  #beginControl(atMs: number, nowMs: number, rttMs: number): void {
    const endMs = nowMs + this.controlRtts * rttMs;
    // A stub too short to be a slot goes with this one.
    this.#slotEndMs = this.#evaluationEndMs - endMs < (MIN_CONTROL_RTTS / 2) * rttMs ? this.#evaluationEndMs : endMs;
    this.#slotStartMs = atMs;
    this.#slotBytes = 0;
    this.#slot++;
    this.#leastRttMs = Infinity;
    this.#membersBefore = this.#members;
    this.#members = 0;
  }
}
