import type { Feedback, PathState } from '@paceline/core';

const BETA = 0.7;
const INCREASE = 0.55;
const RTT_MS = 2000;
const STANDS_DEEP_MS = 25;
const LEASE_MS = 8000;
const HOLD_MS = 5000;
const STANDS_MS = 300;
const MAX_QUEUE_MS = 1000;

export class Rival {
  bytesPerMs: number;
  #windowBytes: number;
  #limitBytesPerMs: number;
  #rttMs: number;
  #cutAtMs: number;
  #atMs: number;
  #stoodAtMs: number;
  #leases = Infinity;
  #yieldUntilMs = -Infinity;

  constructor(bytesPerMs: number, linkBytesPerMs: number, path: PathState) {
    this.bytesPerMs = bytesPerMs;
    this.#rttMs = path.latestRttMs;
    this.#windowBytes = Math.max(bytesPerMs * this.#rttMs, 4 * path.maxPacketBytes);
    this.#limitBytesPerMs = linkBytesPerMs * 0.4;
    this.#cutAtMs = this.#atMs = this.#stoodAtMs = path.nowMs;
  }

  get isGone(): boolean {
    return this.#atMs - this.#stoodAtMs > HOLD_MS;
  }

  onFeedback({ acked, lost }: Feedback, standingMs: number, queueMs: number, carried: number, path: PathState): void {
    const stepMs = path.nowMs - this.#atMs;
    this.#atMs = path.nowMs;
    const leases = Math.floor(standingMs / LEASE_MS);
    if (leases > this.#leases) this.#yieldUntilMs = path.nowMs + 2 * queueMs + path.latestRttMs + 200;
    this.#leases = leases;
    const isYielding = path.nowMs < this.#yieldUntilMs;
    if (isYielding && standingMs === 0) this.#stoodAtMs = -Infinity;
    if (standingMs > STANDS_MS && queueMs > STANDS_DEEP_MS && !isYielding) {
      this.#stoodAtMs = path.nowMs;
      this.#rttMs += ((path.latestRttMs - this.#rttMs) * stepMs) / (stepMs + RTT_MS);
      if (this.bytesPerMs < 2.5 * carried)
        for (const { bytes } of acked)
          this.#windowBytes +=
            this.#windowBytes < this.#limitBytesPerMs * this.#rttMs
              ? bytes
              : (INCREASE * 1500 * bytes) / this.#windowBytes;
    }
    if (((queueMs > MAX_QUEUE_MS ? acked : lost).at(-1)?.sentAtMs ?? -Infinity) > this.#cutAtMs) {
      this.#cutAtMs = path.nowMs;
      this.#limitBytesPerMs = 0;
      this.#windowBytes = Math.max(this.#windowBytes * BETA, 2 * path.maxPacketBytes);
    }
    this.bytesPerMs = this.#windowBytes / this.#rttMs / (isYielding ? 2 : 1);
  }
}
