import { type AckedPacket, clamp, type PathState } from '@paceline/core';
import { average } from './blend.js';
import { Noise } from './noise.js';

/** A packet that follows a long pause speaks for no more than this. */
const MAX_STEP_MS = 50;
/** About a frame, so that the mean does not ripple with each. */
const MEAN_MS = 25;
/** The swing is the mean's distance from its own recent past, averaged over many frames. */
const TREND_MS = 170;
const SWING_MS = 3000;
/** One outage should not pass for seconds of swinging. */
const MAX_SWING_MS = 30;
const MAX_TREND_MS = 200;
/** Long enough to ride out late feedback, short enough to follow a queue on the way back. */
const LOOP_MS = 500;
/** The most that one late report may add to a sample of the loop, beyond doubling it. */
const MAX_LOOP_RISE_MS = 20;
/** What a flow may queue for free: half a packet. That is longer for a slower flow, which so gains on a faster one. */
const FREE_BYTES = 600;
const MAX_FREE_MS = 25;

/** Splits each packet's trip into the path's own delay, noise and queue. */
export class Delay {
  noise: Noise = new Noise();
  /** How much longer the last packet took on the way out than the path needs. */
  waitMs = 0;
  /** The part of that which jitter does not explain. */
  queueMs = 0;
  /** A queue this short counts as none. */
  freeMs = 0;
  meanQueueMs = 0;
  swingMs = 0;
  /** From sending a packet to hearing of it, without the queue on the way out. */
  loopMs: number;
  #trendMs = 0;
  /** The least time from sending to arrival, the offset between the clocks included. */
  #baseTransitMs: number | undefined;
  #baseRttMs: number;
  #sentAtMs: number = -Infinity;

  /** On a swap the loop starts with the old controller's queue in it, so that the queue drains without a stall. */
  constructor(path: PathState) {
    this.loopMs = path.smoothedRttMs;
    this.#baseRttMs = path.hasRtt ? path.minRttMs : Infinity;
  }

  /** Takes timed packets in the order of their sending. `bytesPerMs` is the estimate of capacity. */
  onPacket(packet: AckedPacket, bytesPerMs: number, path: PathState): void {
    const elapsedMs = path.nowMs - packet.sentAtMs;
    const spacingMs = packet.sentAtMs - this.#sentAtMs;
    const stepMs = Math.min(spacingMs, MAX_STEP_MS);
    if (this.#baseRttMs === Infinity) this.loopMs = elapsedMs;
    const waitMs = this.#measureWaitMs(packet.arrivedAtMs - packet.sentAtMs, elapsedMs, path.latestRttMs);
    const jumpMs = waitMs - this.waitMs - Math.abs(packet.bytes / bytesPerMs - spacingMs);
    this.noise.onPacket(waitMs, jumpMs, stepMs);
    this.#sentAtMs = packet.sentAtMs;
    this.waitMs = waitMs;
    this.queueMs = Math.max(0, waitMs - this.noise.jitterMs);
    this.freeMs = Math.min(FREE_BYTES / bytesPerMs, MAX_FREE_MS) * (1 - this.noise.roughness);

    this.meanQueueMs = average(this.meanQueueMs, this.queueMs, stepMs, MEAN_MS);
    this.#trendMs = average(this.#trendMs, Math.min(this.meanQueueMs, MAX_TREND_MS), stepMs, TREND_MS);
    const swingMs = Math.min(Math.abs(this.meanQueueMs - this.#trendMs), MAX_SWING_MS);
    this.swingMs = average(this.swingMs, swingMs, stepMs, SWING_MS);
    const loopMs = Math.min(elapsedMs - this.queueMs, 2 * this.loopMs + MAX_LOOP_RISE_MS);
    this.loopMs = average(this.loopMs, loopMs, stepMs, LOOP_MS);
  }

  /** The path has grown longer by this much, so what was taken for queue and stalls was neither. */
  rebase(byMs: number): void {
    this.#baseTransitMs = (this.#baseTransitMs ?? 0) + byMs;
    this.#baseRttMs += byMs;
    this.loopMs += byMs;
    this.meanQueueMs = this.#trendMs = this.swingMs = 0;
    this.noise = new Noise();
  }

  /**
   * No packet waits longer on the way out than on its whole round trip, which one clock times. So the base follows
   * drift between the clocks either way, and the flow need never dip to measure it again.
   */
  #measureWaitMs(transitMs: number, elapsedMs: number, rttMs: number): number {
    this.#baseRttMs = Math.min(this.#baseRttMs, rttMs);
    const seenMs = this.#baseTransitMs === undefined ? rttMs - this.#baseRttMs : transitMs - this.#baseTransitMs;
    const waitMs = clamp(seenMs, 0, Math.max(0, elapsedMs - this.#baseRttMs));
    this.#baseTransitMs = transitMs - waitMs;
    return waitMs;
  }
}
