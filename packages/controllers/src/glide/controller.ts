import {
  type CongestionController,
  type ControllerContext,
  clamp,
  type Feedback,
  type PathState,
} from '@paceline/core';

const MEMORY_MS = 120;
const ALLOWANCE_MS = 30;
const DRAIN_MS = 200;
const PACING_GAIN = 1.6;
const USE = 0.96;

/** Takes capacity as bytes over the time that the bottleneck was busy with them, and asks for a little less. */
export class Glide implements CongestionController {
  windowBytes = 0;
  pacingBitrate = 0;
  targetBitrate = 0;
  readonly feedbackIntervalMs = 5;
  #bytesPerMs: number;
  #baseMs = Infinity;
  #arrivedAtMs = -Infinity;
  #ranDry = true;

  constructor({ startBitrate, path }: ControllerContext) {
    this.#bytesPerMs = startBitrate / 8000 / USE;
    this.#update(path);
  }

  onFeedback({ acked }: Feedback, path: PathState): void {
    for (const { bytes, sentAtMs, arrivedAtMs, appLimited } of acked) {
      this.#baseMs = Math.min(this.#baseMs, arrivedAtMs - sentAtMs);
      let busyMs = Math.max(0, arrivedAtMs - this.#arrivedAtMs);
      if (this.#ranDry) {
        const waitMs = Math.max(0, arrivedAtMs - sentAtMs - this.#baseMs - ALLOWANCE_MS);
        busyMs = Math.min(busyMs, waitMs + bytes / this.#bytesPerMs / 1.1);
      }
      busyMs = Math.min(busyMs, MEMORY_MS);
      const next = (this.#bytesPerMs * MEMORY_MS + bytes) / (MEMORY_MS + busyMs);
      this.#bytesPerMs = clamp(next, path.minBitrate / 16_000, path.maxBitrate / 4000);
      this.#arrivedAtMs = Math.max(this.#arrivedAtMs, arrivedAtMs);
      this.#ranDry = appLimited;
    }
    this.#update(path);
  }

  #update({ minRttMs, bytesInFlight, queuedBytes, maxPacketBytes }: PathState): void {
    const rate = this.#bytesPerMs;
    const backlogMs = (bytesInFlight + queuedBytes) / rate - minRttMs;
    this.targetBitrate = 8000 * rate * clamp(1 + (2 * ALLOWANCE_MS - backlogMs) / DRAIN_MS, 0.1, USE);
    this.pacingBitrate = 8000 * rate * PACING_GAIN;
    this.windowBytes = rate * (minRttMs + ALLOWANCE_MS) + 2 * maxPacketBytes;
  }
}
