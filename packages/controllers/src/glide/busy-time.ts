import { type AckedPacket, clamp } from '@paceline/core';
import { type DelayEstimator, LEAST_JUMP_MS } from './delay-estimator.js';
import { GRAIN_MS, MAX_EXTRAPOLATION } from './scales.js';

/** A frame's jumps add up to this on a busy host, and to the second on a link whose every packet has jitter. */
const HOST_JUMPS_MS = 0.5;
const LINK_JUMPS_MS = 2.5;
/** In the thickest jitter few packets can jump, since each is behind a late one, so it is larger than it looks. */
const MAX_STRETCH_PER_JITTER = 1.3;

/**
 * Packets keep their order, so under jitter a train ends with the worst of it and begins with the usual. Hiccups leave
 * most trains alone, and to allow for them in each would raise the estimate until a queue formed.
 */
function stretchMs({ jitterMs, frameJumpsMs, roughness }: DelayEstimator): number {
  const share = clamp((frameJumpsMs - HOST_JUMPS_MS) / (LINK_JUMPS_MS - HOST_JUMPS_MS), 0, MAX_STRETCH_PER_JITTER);
  return share * Math.max(jitterMs - LEAST_JUMP_MS, 0) * (1 - roughness);
}

type Timing = Pick<AckedPacket, 'sentAtMs' | 'arrivedAtMs' | 'appLimited'>;

/** For how long each packet kept the bottleneck busy. A train is a run of packets sent faster than the estimate. */
export class BusyTime {
  /** Since the arrival before. Of a longer gap the rest is an outage, which says nothing of the rate around it. */
  gapMs = 0;
  /** The last result rests on a guess: the packet was on its own, or part of its train was put down to jitter. */
  wasGuessed = false;
  #last: Timing = { sentAtMs: -Infinity, arrivedAtMs: -Infinity, appLimited: true };
  /** The wait beyond which this train is queuing behind itself, and by how much it is. */
  #baseWaitMs = 0;
  #ownQueueMs = 0;
  /** What was put down to jitter. If the next train finds a queue, the link was busy then after all. */
  #forgivenMs = 0;

  /** For a probe's packet, which is measured elsewhere. */
  skip({ sentAtMs, arrivedAtMs }: Timing): void {
    this.#last = { sentAtMs, arrivedAtMs, appLimited: true };
  }

  /** `serviceMs` is the packet's time by the estimate. `guessMs` stands in for it at the head of a train. */
  measure(
    packet: Timing,
    serviceMs: number,
    guessMs: number,
    maxGapMs: number,
    delay: DelayEstimator,
    isTrain: boolean,
  ): number {
    const { waitMs, jitterMs, freeMs } = delay;
    const last = this.#last;
    const spacingMs = packet.sentAtMs - last.sentAtMs;
    this.#last = packet;
    const isAlone = last.appLimited && packet.appLimited;
    this.wasGuessed = isAlone;
    this.gapMs = clamp(packet.arrivedAtMs - last.arrivedAtMs, 0, maxGapMs);
    if (isTrain && !last.appLimited && spacingMs <= serviceMs + 2 * GRAIN_MS) {
      const ownQueueMs = Math.max(waitMs - this.#baseWaitMs, 0);
      const busyMs = clamp(spacingMs + ownQueueMs - this.#ownQueueMs, 0, maxGapMs);
      this.#ownQueueMs = ownQueueMs;
      this.#forgivenMs += this.gapMs - busyMs;
      this.wasGuessed = this.#forgivenMs > GRAIN_MS;
      return busyMs;
    }
    const busyMs = clamp(this.gapMs + this.#forgivenMs, 0, Math.max(0, waitMs - jitterMs - freeMs) + guessMs);
    // A frame that the window has cut into several trains is forgiven once.
    this.#baseWaitMs = waitMs + (last.appLimited ? stretchMs(delay) : 0);
    this.#ownQueueMs = this.#forgivenMs = 0;
    // A small packet on its own is mostly jitter, and would turn a low rate into a lower one.
    return isAlone ? Math.min(busyMs, MAX_EXTRAPOLATION * serviceMs) : busyMs;
  }
}
