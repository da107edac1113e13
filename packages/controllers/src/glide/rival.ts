import type { Feedback, PathState } from '@paceline/core';

const STANDING_MS = 20;
const PERIOD_MS = 500;
const FLAT_MS = 2;
const EMPTY_MS = 10;
const BETA = 0.7;
const INCREASE = 0.7;
const RTT_SMOOTHING_MS = 2000;

export class Rival {
  /** 0 unless competing */
  bytesPerMs = 0;
  #windowBytes = 0;
  #rttMs = 0;
  #cutAtMs = 0;
  #floorMs: number = Infinity;
  #lastFloorMs = 0;
  #periodEndMs = 0;
  #periods = 0;
  #flat = 0;
  #before = 0;
  #atMs = 0;

  /** returns rebase */
  onPacket(waitMs: number, rate: number, loopMs: number, path: PathState): number {
    const { nowMs } = path;
    this.#floorMs = Math.min(this.#floorMs, waitMs);
    if (waitMs < (this.#windowBytes ? EMPTY_MS : STANDING_MS + path.maxPacketBytes / rate)) {
      this.#periods = this.#flat = 0;
      this.#before = rate;
      this.#windowBytes = this.bytesPerMs = 0;
    }
    if (nowMs < this.#periodEndMs) return 0;
    const floorMs = this.#floorMs;
    this.#flat = Math.abs(floorMs - this.#lastFloorMs) < FLAT_MS ? this.#flat + 1 : 0;
    if (this.#flat === 0) this.#lastFloorMs = floorMs;
    this.#floorMs = Infinity;
    this.#periodEndMs = nowMs + Math.max(PERIOD_MS, 2 * loopMs);
    this.#periods++;
    if (this.#periods > 2 && this.#flat >= 2 && (rate < this.#before * 0.5 || this.#windowBytes > 0)) {
      this.#windowBytes = this.bytesPerMs = this.#periods = this.#flat = 0;
      return floorMs;
    }
    if (this.#periods > 3 && !this.#windowBytes && rate < this.#before * 0.6) {
      this.#rttMs = loopMs + waitMs;
      this.#windowBytes = Math.max(rate, this.#before / 2) * this.#rttMs;
    }
    return 0;
  }

  onFeedback({ acked, lost }: Feedback, rttMs: number, path: PathState): void {
    const stepMs = path.nowMs - this.#atMs;
    this.#atMs = path.nowMs;
    if (!this.#windowBytes) return;
    this.#rttMs += ((rttMs - this.#rttMs) * stepMs) / (stepMs + RTT_SMOOTHING_MS);
    for (const { bytes } of acked) this.#windowBytes += (INCREASE * 1500 * bytes) / this.#windowBytes;
    if ((lost.at(-1)?.sentAtMs ?? -Infinity) > this.#cutAtMs) {
      this.#cutAtMs = path.nowMs;
      this.#windowBytes = Math.max(this.#windowBytes * BETA, 2 * path.maxPacketBytes);
    }
    this.bytesPerMs = this.#windowBytes / this.#rttMs;
  }
}
