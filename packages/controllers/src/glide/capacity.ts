import { type AckedPacket, clamp, type PathState } from '@paceline/core';
import { blend } from './blend.js';
import type { Delay } from './delay.js';
import { GRAIN_MS } from './noise.js';

/** A gentle flow's memory is the same at any round trip, so that flows on one link move at one speed. */
const GENTLE_MEMORY_MS = 700;
/** A bold flow's is a frame or two, and never much less than the time that it takes to hear of a change. */
const BOLD_MEMORY_MS = 10;
const BOLD_MEMORY_LOOPS = 0.55;
/** On a slow link it also spans a couple of packets. */
const MEMORY_BYTES = 2400;
/** Of a longer gap the rest is an outage, which says nothing of the rate before or after. */
const MAX_GAP_MS = 100;
/** In a train a packet follows within this share of its own time. One later than timers explain begins a new train. */
const TRAIN_SPACING = 0.8;
const PAUSE_MS = 4;
/** The first packet of a train has no gap to be timed by, and is taken to be this much faster than the estimate. */
const HEAD_GAIN = 1.4;
/** With one packet to a frame, that is the only way up. */
const LONE_GAIN = 2;
/** Packets keep their order, so a train ends with the worst jitter of all and begins with the usual: the difference. */
const JITTER_STRETCH = 0.35;
/** The estimate rises to no more than this multiple of what was carried. A rough link's openings are brief. */
const PROOF = 2;
const ROUGH_PROOF = 6;
const CARRIED_MS = 200;

/** Estimates what the link would carry for this flow: bytes, over the time that the bottleneck was busy with them. */
export class Capacity {
  bytesPerMs: number;
  /** Bytes over all of the time, busy or not. */
  carriedBytesPerMs = 0;
  /** The busy time of recent packets, over what the estimate foretold. Under 1, the link has more to give. */
  strain = 0;
  #arrivedAtMs: number = -Infinity;
  #sentAtMs: number = -Infinity;
  #ranDry = true;
  #untimedBytes = 0;
  #trainMs = 0;
  #jitterMs = 0;

  constructor(bytesPerMs: number) {
    this.bytesPerMs = bytesPerMs;
  }

  /** For a packet that came out of order, or whose arrival time was lost. The next timed one answers for it. */
  onUntimed(bytes: number): void {
    this.#untimedBytes += bytes;
  }

  onPacket(packet: AckedPacket, delay: Delay, boldness: number, path: PathState): void {
    const rate = this.bytesPerMs;
    const { roughness, jitterMs } = delay.noise;
    const bytes = packet.bytes + this.#untimedBytes;
    const gapMs = clamp(packet.arrivedAtMs - this.#arrivedAtMs, 0, MAX_GAP_MS);
    let busyMs = gapMs;
    this.#trainMs += gapMs;
    if (this.#ranDry || packet.sentAtMs - this.#sentAtMs > (TRAIN_SPACING * bytes) / rate + PAUSE_MS) {
      // Alone on a full link, a head that did not wait shows nothing new.
      const gain = packet.appLimited ? LONE_GAIN : boldness > 0 || delay.waitMs > GRAIN_MS ? HEAD_GAIN : 1;
      const stretchMs = JITTER_STRETCH * Math.min(this.#jitterMs, this.#trainMs - gapMs) * (1 - roughness);
      busyMs = Math.min(gapMs, Math.max(0, delay.queueMs - delay.freeMs) + bytes / rate / gain - stretchMs);
      this.#trainMs = 0;
    }
    this.#arrivedAtMs = packet.arrivedAtMs;
    this.#sentAtMs = packet.sentAtMs;
    this.#ranDry = packet.appLimited;
    this.#untimedBytes = 0;
    this.#jitterMs = Math.min(jitterMs - GRAIN_MS, delay.waitMs);

    const boldMemoryMs = BOLD_MEMORY_MS + BOLD_MEMORY_LOOPS * delay.loopMs;
    const memoryMs = blend(GENTLE_MEMORY_MS, boldMemoryMs, boldness) + MEMORY_BYTES / rate;
    this.carriedBytesPerMs = (this.carriedBytesPerMs * CARRIED_MS + bytes) / (CARRIED_MS + gapMs);
    this.strain = (this.strain * CARRIED_MS + busyMs) / (CARRIED_MS + bytes / rate);
    const proven = Math.max(rate, blend(PROOF, ROUGH_PROOF, roughness) * this.carriedBytesPerMs);
    const next = Math.min((rate * memoryMs + bytes) / Math.max(memoryMs + busyMs, memoryMs / 2), proven);
    this.bytesPerMs = clamp(next, path.minBitrate / 8000, (PROOF * path.maxBitrate) / 8000);
  }
}
