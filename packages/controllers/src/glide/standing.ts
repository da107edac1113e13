import type { AckedPacket, Probe } from '@paceline/core';
import type { Delay } from './delay.js';

const EMPTY_MS = 4;
/** The floor is the least wait of a period: ten frames, some of which find the queue at its lowest. */
const PERIOD_MS = 350;
/** By then the flow has given way for a second, and a queue of its own making would be gone. */
const OLD_MS = 1400;
/** A rough link makes long waits of its own, and in a fade can ill afford a probe. */
const ROUGH_ASK_MS = 4000;
/** Floors this close are level. TCP's queue climbs by a packet each round trip, and a longer route's does not. */
const LEVEL_MS = 1.5;
const LEVEL_PER_JITTER = 0.15;
const LEVEL_PERIODS = 2;
/** A slow climb can look level. So beside a rival, or soon after one new base, it must look so for longer. */
const SURE_LEVEL_PERIODS = 8;
const SOON_MS = 15_000;
/** Gentle flows keep this much between them. The further the floor is above it, the sooner a rival is suspected. */
const GENTLE_FLOOR_MS = 25;
const RIVAL_MS_SQUARED = 60_000;
/** Packets sent back to back leave the bottleneck at its own rate, whatever is queued ahead of them. */
const PROBE_PACKETS = 4;
/** The queue is another's if the link is this much faster than the flow. */
const FOREIGN_RATIO = 2;
/** In a short buffer TCP's queue never grows old. It shows by pressing the flow under 300 kbit/s of a far faster link. */
const STARVED_BYTES_PER_MS = 37.5;
const STARVED_RATIO = 9;

/** What a queue that will not drain turns out to be. */
export type Verdict = 'longer path' | 'rival';

/** Watches for a queue that stands although the flow gives way, and finds its cause. Times are those of sending. */
export class Standing {
  /** Since the queue was last empty. */
  forMs = 0;
  probe: Probe | undefined;
  /** The least wait of the last period. */
  floorMs = 0;
  /** The bottleneck's own rate, by the last probe. */
  linkBytesPerMs = 0;
  #emptyAtMs: number | undefined;
  #periodEndMs = 0;
  #leastWaitMs: number = Infinity;
  #levelMs = 0;
  #levelPeriods = 0;
  #isLevel = false;
  #isBlatant = false;
  #probeDueAtMs = 0;
  #rebasedAtMs: number = -Infinity;
  #probeBytes = 0;
  #probeFromMs: number | undefined;

  onPacket(packet: AckedPacket, delay: Delay, carriedBytesPerMs: number, hasRival: boolean): Verdict | undefined {
    const { sentAtMs } = packet;
    if (this.#emptyAtMs === undefined || delay.queueMs < EMPTY_MS + delay.freeMs) {
      this.#emptyAtMs = sentAtMs;
      this.#levelMs = -Infinity;
      this.probe = undefined;
      this.#beginPeriod(sentAtMs);
    } else {
      this.#leastWaitMs = Math.min(this.#leastWaitMs, delay.waitMs);
    }
    this.forMs = sentAtMs - this.#emptyAtMs;
    if (sentAtMs >= this.#periodEndMs) this.#endPeriod(sentAtMs, delay, carriedBytesPerMs, hasRival);
    if (!this.probe || !this.#readProbe(packet)) return undefined;

    this.probe = undefined;
    const ratio = this.#isBlatant ? FOREIGN_RATIO : STARVED_RATIO;
    if (!this.#isLevel) return this.linkBytesPerMs > ratio * carriedBytesPerMs ? 'rival' : undefined;
    this.#rebasedAtMs = sentAtMs;
    return 'longer path';
  }

  #beginPeriod(sentAtMs: number): void {
    this.#periodEndMs = sentAtMs + PERIOD_MS;
    this.#leastWaitMs = Infinity;
  }

  #endPeriod(sentAtMs: number, { noise }: Delay, carriedBytesPerMs: number, hasRival: boolean): void {
    this.floorMs = this.#leastWaitMs;
    this.#beginPeriod(sentAtMs);
    this.#levelPeriods++;
    if (Math.abs(this.floorMs - this.#levelMs) > LEVEL_MS + LEVEL_PER_JITTER * noise.jitterMs) {
      this.#levelMs = this.floorMs;
      this.#levelPeriods = 0;
    }
    const mustBeSure = hasRival || sentAtMs < this.#rebasedAtMs + SOON_MS;
    this.#isLevel = this.#levelPeriods >= (mustBeSure ? SURE_LEVEL_PERIODS : LEVEL_PERIODS);
    const isOld = this.forMs >= OLD_MS;
    const excessMs = this.floorMs - noise.jitterMs - GENTLE_FLOOR_MS;
    this.#isBlatant = isOld && this.forMs * excessMs > RIVAL_MS_SQUARED;
    const isStarved = excessMs > 0 && carriedBytesPerMs < STARVED_BYTES_PER_MS;
    const mayBeRival = !hasRival && (this.#isBlatant || isStarved) && this.forMs > ROUGH_ASK_MS * noise.roughness;
    this.#isLevel &&= isOld;
    if (sentAtMs < this.#probeDueAtMs || !(this.#isLevel || mayBeRival)) return;
    this.#probeDueAtMs = sentAtMs + OLD_MS;
    this.probe = { bitrate: Infinity, packets: PROBE_PACKETS, pad: true };
    this.#probeFromMs = undefined;
    this.#probeBytes = 0;
  }

  /** True once the probe is over and has given a rate. */
  #readProbe({ probe, bytes, arrivedAtMs }: AckedPacket): boolean {
    if (probe !== this.probe) return this.#probeBytes > 0;
    if (this.#probeFromMs === undefined) {
      this.#probeFromMs = arrivedAtMs;
    } else {
      this.#probeBytes += bytes;
      this.linkBytesPerMs = this.#probeBytes / Math.max(arrivedAtMs - this.#probeFromMs, 0);
    }
    return false;
  }
}
