import type { AckedPacket, PathState, Probe } from '@paceline/core';
import type { Delay } from './delay.js';

const EMPTY_MS = 4;
const PERIOD_MS = 350;
const DEEP_FLOOR_MS = 35;
const PERIODS = 4;
const FLAT_MS = 1.5;
const FLAT_J = 0.15;
const FLAT_FIRST = 2;
const FLAT_AGAIN = 8;
const AGAIN_MS = 15_000;
const PROBE_PACKETS = 4;

export class Standing {
  forMs = 0;
  probe: Probe | undefined;
  /** Link rate, once a foreign queue was found. */
  linkBytesPerMs = 0;
  #emptyAtMs: number = Infinity;
  #floorMs: number = Infinity;
  #flatFloorMs = 0;
  #flat = 0;
  #periods = 0;
  #periodEndMs = 0;
  #rebasedAtMs: number = -Infinity;
  #probedAtMs = -Infinity;
  #probeBytes = -1;
  #probeFromMs = 0;
  #probeToMs = 0;

  /** True on a rebase. */
  onPacket(packet: AckedPacket, delay: Delay, isCompeting: boolean, path: PathState): boolean {
    const { sentAtMs } = packet;
    if (this.probe) this.#readProbe(packet, delay, path);
    if (delay.queueMs < EMPTY_MS + delay.allowanceMs || this.#emptyAtMs === Infinity) {
      this.#emptyAtMs = sentAtMs;
      this.#periodEndMs = sentAtMs + PERIOD_MS;
      this.#periods = this.#flat = this.#flatFloorMs = 0;
      this.#floorMs = Infinity;
    } else this.#floorMs = Math.min(this.#floorMs, delay.waitMs);
    this.forMs = sentAtMs - this.#emptyAtMs;
    if (sentAtMs < this.#periodEndMs) return false;

    const floorMs = this.#floorMs;
    this.#floorMs = Infinity;
    this.#periodEndMs = sentAtMs + PERIOD_MS;
    this.#flat = Math.abs(floorMs - this.#flatFloorMs) < FLAT_MS + FLAT_J * delay.jitterMs ? this.#flat + 1 : 0;
    if (this.#flat === 0) this.#flatFloorMs = floorMs;
    if (++this.#periods < PERIODS) return false;
    if (this.#flat >= (isCompeting || sentAtMs < this.#rebasedAtMs + AGAIN_MS ? FLAT_AGAIN : FLAT_FIRST)) {
      delay.rebase(floorMs);
      this.#rebasedAtMs = sentAtMs;
      return true;
    }
    if (
      !isCompeting &&
      floorMs > DEEP_FLOOR_MS + delay.jitterMs &&
      delay.roughness < 1 &&
      sentAtMs > this.#probedAtMs + PERIODS * PERIOD_MS
    ) {
      this.#probedAtMs = sentAtMs;
      this.probe = { bitrate: Infinity, packets: PROBE_PACKETS, pad: true };
      this.#probeBytes = -1;
    }
    return false;
  }

  #readProbe({ probe, bytes, arrivedAtMs }: AckedPacket, delay: Delay, path: PathState): void {
    if (probe === this.probe) {
      if (this.#probeBytes < 0) this.#probeFromMs = arrivedAtMs;
      this.#probeBytes = this.#probeBytes < 0 ? 0 : this.#probeBytes + bytes;
      this.#probeToMs = arrivedAtMs;
    } else if (this.#probeBytes >= 0) {
      const rate = this.#probeBytes / Math.max(this.#probeToMs - this.#probeFromMs, 0.01);
      if (this.forMs > 0 && rate * delay.queueMs > 3 * path.maxPacketBytes) this.linkBytesPerMs = rate;
      this.probe = undefined;
    }
  }
}
