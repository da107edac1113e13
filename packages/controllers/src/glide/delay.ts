import type { AckedPacket, PathState } from '@paceline/core';

const MAX_STEP_MS = 50;
const MEAN_MS = 25;
const TREND_MS = 250;
const SWING_MS = 3000;
const MAX_SWING_MS = 40;
const LOOP_MS = 500;
const JUMP_RISE = 0.4;
const JUMP_MS = 4000;
const JITTER_PER_JUMP = 1.5;
const MIN_JITTER_MS = 2;
const MAX_JITTER_MS = 35;
const ROUGH_JITTER = 0.3;
const STALL_MS = 20000;
const MAX_STALLS = 1.5;
const STALL_STEP = 0.6;
const HEAD_BYTES = 1200;
const MAX_HEAD_MS = 25;
const ROUGH_FROM = 30;
const ROUGH_SPAN = 15;

const toward = (from: number, to: number, stepMs: number, memoryMs: number): number =>
  from + ((to - from) * stepMs) / (stepMs + memoryMs);

export class Delay {
  waitMs = 0;
  jitterMs = 0;
  queueMs = 0;
  meanQueueMs = 0;
  swingMs = 0;
  roughness = 0;
  loopMs: number;
  #jumpMs = 0;
  #stalls = 0;
  allowanceMs = 0;
  #trendMs = 0;
  #baseTransitMs: number = -Infinity;
  #baseRttMs: number;
  #sentAtMs: number = -Infinity;

  constructor(path: PathState) {
    this.loopMs = path.smoothedRttMs;
    this.#baseRttMs = path.hasRtt ? path.minRttMs : Infinity;
  }

  onPacket({ sentAtMs, arrivedAtMs, bytes }: AckedPacket, bytesPerMs: number, path: PathState): void {
    const transitMs = arrivedAtMs - sentAtMs;
    const elapsedMs = path.nowMs - sentAtMs;
    if (this.#baseRttMs === Infinity) this.loopMs = elapsedMs;
    this.#baseRttMs = Math.min(this.#baseRttMs, path.hasRtt ? path.latestRttMs : elapsedMs);
    const waitMs = Math.max(0, Math.min(transitMs - this.#baseTransitMs, elapsedMs - this.#baseRttMs));
    this.#baseTransitMs = transitMs - waitMs;

    const spacingMs = sentAtMs - this.#sentAtMs;
    const stepMs = Math.min(spacingMs, MAX_STEP_MS);
    const jumpMs = waitMs - this.waitMs - Math.abs(bytes / bytesPerMs - spacingMs);
    this.#stalls = Math.max(
      0,
      Math.min(
        MAX_STALLS,
        this.#stalls + Math.min(STALL_STEP, Math.max(0, (jumpMs - ROUGH_FROM) / ROUGH_SPAN)) - stepMs / STALL_MS,
      ),
    );
    this.#jumpMs +=
      jumpMs > this.#jumpMs
        ? (Math.min(jumpMs, ROUGH_FROM) - this.#jumpMs) * JUMP_RISE
        : (-this.#jumpMs * stepMs) / JUMP_MS;
    this.roughness = Math.min(1, this.#stalls);
    this.jitterMs =
      MIN_JITTER_MS +
      Math.min(JITTER_PER_JUMP * this.#jumpMs, MAX_JITTER_MS * (1 - this.roughness * (1 - ROUGH_JITTER)));
    this.#sentAtMs = sentAtMs;
    this.waitMs = waitMs;

    this.allowanceMs = (1 - this.roughness) * Math.min(HEAD_BYTES / bytesPerMs, MAX_HEAD_MS);
    this.queueMs = Math.max(0, waitMs - this.jitterMs);
    this.meanQueueMs = toward(this.meanQueueMs, this.queueMs, stepMs, MEAN_MS);
    this.#trendMs = toward(this.#trendMs, Math.min(this.meanQueueMs, 200), stepMs, TREND_MS);
    this.swingMs = toward(
      this.swingMs,
      Math.min(Math.abs(this.meanQueueMs - this.#trendMs), MAX_SWING_MS),
      stepMs,
      SWING_MS,
    );
    this.loopMs = toward(this.loopMs, Math.min(elapsedMs - this.queueMs, 2 * this.loopMs + 20), stepMs, LOOP_MS);
  }

  rebase(byMs: number): void {
    this.#baseTransitMs += byMs;
    this.#baseRttMs += byMs;
    this.loopMs += byMs;
    this.meanQueueMs = this.#trendMs = this.swingMs = this.#stalls = this.#jumpMs = 0;
  }
}
