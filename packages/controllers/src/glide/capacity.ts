import { type AckedPacket, clamp, type PathState } from '@paceline/core';

const MEMORY_MS = 120;
const MEMORY_RTTS = 1;
const JITTER_MS = 15;
const LONE_GAIN = 1.5;
const MAX_BUSY_MS = 200;
const PROOF = 2;
const CARRIED_MS = 250;

export class Capacity {
  bytesPerMs: number;
  carriedBytesPerMs = 0;
  #arrivedAtMs: number = -Infinity;
  #sentAtMs: number = -Infinity;
  #ranDry = true;
  #bytes = 0;

  constructor(bytesPerMs: number) {
    this.bytesPerMs = bytesPerMs;
  }

  onUntimed(bytes: number): void {
    this.#bytes += bytes;
  }

  onPacket(packet: AckedPacket, waitMs: number, loopMs: number, path: PathState): void {
    const rate = this.bytesPerMs;
    const bytes = packet.bytes + this.#bytes;
    const gapMs = clamp(packet.arrivedAtMs - this.#arrivedAtMs, 0, MAX_BUSY_MS);
    const paused = this.#ranDry || packet.sentAtMs - this.#sentAtMs > bytes / rate + 5;
    const busyMs = paused ? Math.min(gapMs, Math.max(0, waitMs - JITTER_MS) + bytes / rate / LONE_GAIN) : gapMs;
    const memoryMs = Math.max(MEMORY_MS, MEMORY_RTTS * loopMs);
    this.carriedBytesPerMs = (this.carriedBytesPerMs * CARRIED_MS + bytes) / (CARRIED_MS + gapMs);
    const next = (rate * memoryMs + bytes) / (memoryMs + busyMs);
    this.bytesPerMs = clamp(
      Math.min(next, Math.max(rate, PROOF * this.carriedBytesPerMs)),
      path.minBitrate / 16_000,
      path.maxBitrate / 4000,
    );
    this.#arrivedAtMs = packet.arrivedAtMs;
    this.#sentAtMs = packet.sentAtMs;
    this.#ranDry = packet.appLimited;
    this.#bytes = 0;
  }
}
