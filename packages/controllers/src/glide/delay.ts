import type { AckedPacket, PathState } from '@paceline/core';

const SMOOTHING_MS = 50;
const RETURN_SMOOTHING_MS = 500;
const SWING_MS = 2000;

export class Delay {
  waitMs = 0;
  meanWaitMs = 0;
  swingMs = 0;
  slowWaitMs = 0;
  loopMs: number;
  #baseTransitMs: number = Infinity;
  #baseRttMs: number;
  #sentAtMs: number = -Infinity;

  constructor(path: PathState) {
    this.loopMs = path.minRttMs;
    this.#baseRttMs = path.hasRtt ? path.minRttMs : Infinity;
    if (path.hasRtt) this.#baseTransitMs = Infinity;
  }

  onPacket({ sentAtMs, arrivedAtMs }: AckedPacket, path: PathState): void {
    const transitMs = arrivedAtMs - sentAtMs;
    const elapsedMs = path.nowMs - sentAtMs;
    const isFirst = this.#sentAtMs === -Infinity;
    this.#baseRttMs = Math.min(this.#baseRttMs, path.latestRttMs);
    this.waitMs = Math.max(
      0,
      Math.min(
        isFirst ? Infinity : transitMs - this.#baseTransitMs,
        (isFirst ? path.latestRttMs : elapsedMs) - this.#baseRttMs,
      ),
    );
    this.#baseTransitMs = transitMs - this.waitMs;
    const stepMs = Math.min(sentAtMs - this.#sentAtMs, 50);
    this.#sentAtMs = sentAtMs;
    this.meanWaitMs += ((this.waitMs - this.meanWaitMs) * stepMs) / (stepMs + SMOOTHING_MS);
    const w = stepMs / SWING_MS;
    this.slowWaitMs += (Math.min(this.meanWaitMs, 100) - this.slowWaitMs) * w * 4;
    this.swingMs += (Math.min(Math.abs(this.meanWaitMs - this.slowWaitMs), 20) - this.swingMs) * w;
    this.loopMs +=
      (Math.min(elapsedMs - this.waitMs, 2 * this.loopMs + 20) - this.loopMs) *
      (isFirst ? 1 : stepMs / RETURN_SMOOTHING_MS);
  }

  rebase(byMs: number): void {
    this.#baseTransitMs += byMs;
    this.#baseRttMs += byMs;
    this.loopMs += byMs;
    this.meanWaitMs = this.slowWaitMs = 0;
  }
}
