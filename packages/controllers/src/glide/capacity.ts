import { type AckedPacket, clamp, type PathState } from '@paceline/core';
import type { Delay } from './delay.js';

const BOLD_MEMORY_MS = 25;
const MEMORY_LOOPS = 0.55;
const MEMORY_BYTES = 2400;
const SOFT_MEMORY_MS = 500;
const LONE_GAIN = 1.7;
const HEAD_GAIN = 1.4;
const CREDIT = 0.2;
const MAX_BUSY_MS = 150;
const PROOF = 2;
const ROUGH_PROOF = 2;
const CARRIED_MS = 200;

export class Capacity {
  bytesPerMs: number;
  carriedBytesPerMs = 0;
  #arrivedAtMs: number = -Infinity;
  #sentAtMs: number = -Infinity;
  #ranDry = true;
  #bytes = 0;
  #trainMs = 0;

  constructor(bytesPerMs: number) {
    this.bytesPerMs = bytesPerMs;
  }

  onUntimed(bytes: number): void {
    this.#bytes += bytes;
  }

  onPacket(packet: AckedPacket, delay: Delay, boldness: number, path: PathState): void {
    const rate = this.bytesPerMs;
    const bytes = packet.bytes + this.#bytes;
    const gapMs = clamp(packet.arrivedAtMs - this.#arrivedAtMs, 0, MAX_BUSY_MS);
    const isHead = this.#ranDry || packet.sentAtMs - this.#sentAtMs > bytes / rate + 5;
    let busyMs = gapMs;
    if (isHead) {
      const waitMs = Math.max(0, delay.queueMs - delay.allowanceMs);
      busyMs = Math.min(
        gapMs,
        waitMs +
          bytes / rate / (packet.appLimited ? LONE_GAIN : HEAD_GAIN) -
          CREDIT * Math.min(delay.jitterMs, delay.waitMs, this.#trainMs),
      );
    }
    this.#trainMs = isHead ? 0 : this.#trainMs + gapMs;
    const memoryMs =
      SOFT_MEMORY_MS + boldness * (BOLD_MEMORY_MS + MEMORY_LOOPS * delay.loopMs - SOFT_MEMORY_MS) + MEMORY_BYTES / rate;
    this.carriedBytesPerMs = (this.carriedBytesPerMs * CARRIED_MS + bytes) / (CARRIED_MS + gapMs);
    const next = (rate * memoryMs + bytes) / (memoryMs + busyMs);
    this.bytesPerMs = clamp(
      Math.min(next, Math.max(rate, (PROOF + ROUGH_PROOF * delay.roughness) * this.carriedBytesPerMs)),
      path.minBitrate / 8000,
      path.maxBitrate / 4000,
    );
    this.#arrivedAtMs = packet.arrivedAtMs;
    this.#sentAtMs = packet.sentAtMs;
    this.#ranDry = packet.appLimited;
    this.#bytes = 0;
  }
}
