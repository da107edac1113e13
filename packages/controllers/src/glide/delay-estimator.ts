import { type AckedPacket, clamp, type PathState } from '@paceline/core';
import { average, blend } from './blend.js';
import { GRAIN_MS, RECENT_FRAMES, SETTLE_MS } from './scales.js';
import type { SourcePattern } from './source-pattern.js';
import type { Tuning } from './tuning.js';

/** A larger jump in delay is a stall. Heavy jitter, or a busy thread at the peer, makes up to 50 ms. */
const STALL_MS = 52;
/** A radio link keeps its habits through quiet spells, so each stall counts for this long. Up to two are kept. */
const STALL_MEMORY_MS = 20_000;
/** A link whose queue swings less than this keeps its pace between stalls, as Wi-Fi does, and is feared less. */
const CALM_SWING_MS = 0.5;
const CALM_STALL_RISK = 0.5;
/** It takes about five large jumps to set the usual one, so a host's odd hiccup counts for little. */
const JUMP_WEIGHT = 0.2;
/** A jump starts from a packet that had jitter of its own, about half as much again. */
const JITTER_PER_JUMP = 1.5;
/** A smaller jump passes between one packet and the next, and is gone by the end of their frame. */
export const LEAST_JUMP_MS = 2 * GRAIN_MS;

/** Splits each packet's trip into the path's own delay, jitter and queue. A queue grows by degrees; jitter jumps. */
export class DelayEstimator {
  /** How much longer the last packet took on the way out than the path needs. */
  waitMs = 0;
  /** A wait up to this long is no sign of a queue. */
  jitterMs: number = GRAIN_MS;
  /** The sum of a frame's jumps, on average. It tells jitter in every frame from a host's odd hiccup. */
  frameJumpsMs = 0;
  /** The time of half a packet, which also counts as no queue. It is longer for a slower flow, which so gains. */
  freeMs = 0;
  /** The wait beyond jitter, over the last frame. */
  queueMs = 0;
  /** The queue's usual distance from its own recent mean. */
  swingMs = 0;
  /** From 0, on a link that keeps its pace, to 1 on one that stalls, as cellular links do. */
  roughness = 0;
  /** From sending a packet to hearing of it, without the queue on the way out. */
  loopMs: number;
  readonly #tuning: Tuning;
  #recentQueueMs = 0;
  #jumpMs = 0;
  #sinceShortWaitMs = 0;
  #stalls = 0;
  /** The least time from sending to arrival, the offset between the clocks included. */
  #baseTransitMs: number | undefined;
  #baseRttMs: number;
  #sentAtMs = -Infinity;

  /** On a swap the loop starts with the old controller's queue in it, so that the queue drains without a stall. */
  constructor(path: PathState, tuning: Tuning) {
    this.#tuning = tuning;
    this.loopMs = path.smoothedRttMs;
    this.#baseRttMs = path.hasRtt ? path.minRttMs : Infinity;
  }

  /** Takes timed packets in the order of their sending. */
  onPacket(packet: AckedPacket, capacity: number, { frameMs, recentMs }: SourcePattern, path: PathState): void {
    const elapsedMs = path.nowMs - packet.sentAtMs;
    const spacingMs = packet.sentAtMs - this.#sentAtMs;
    const serviceMs = packet.bytes / capacity;
    // The packets that trickle into an outage, or wait through a long one, tell no more than those before them did.
    const stepMs = this.waitMs > (spacingMs > 1.5 * frameMs ? recentMs : SETTLE_MS) ? 0 : Math.min(spacingMs, frameMs);
    if (this.#baseRttMs === Infinity) this.loopMs = elapsedMs;
    const waitMs = this.#measureWaitMs(packet.arrivedAtMs - packet.sentAtMs, elapsedMs, path.latestRttMs);
    // The packets' size and spacing explain a rise of up to one packet's time.
    const jumpMs = waitMs - this.waitMs - Math.min(Math.abs(serviceMs - spacingMs), serviceMs);
    // What looked like the link's stalls were QUIC's, and they end when the session spreads.
    if (path.isWindowLimited && this.roughness) this.rebase(0);
    this.#onJump(jumpMs, stepMs);
    const addedMs = jumpMs > LEAST_JUMP_MS ? Math.min(jumpMs, STALL_MS) : 0;
    this.frameJumpsMs += (addedMs * frameMs - this.frameJumpsMs * stepMs) / (2 * SETTLE_MS);
    this.#sentAtMs = packet.sentAtMs;
    this.waitMs = waitMs;
    this.freeMs = (Math.min(path.maxPacketBytes / capacity, frameMs) / 2) * (1 - this.roughness);

    const queueMs = Math.max(0, waitMs - this.jitterMs);
    this.queueMs = average(this.queueMs, queueMs, stepMs, frameMs);
    // Each bound keeps one outage, or one late report, from passing for seconds of them.
    this.#recentQueueMs = average(this.#recentQueueMs, Math.min(this.queueMs, recentMs / 2), stepMs, recentMs);
    const harmlessMs = this.#tuning.harmlessSwingMs * this.roughness;
    const swingMs = clamp(
      Math.abs(this.queueMs - this.#recentQueueMs) - harmlessMs,
      0,
      frameMs * (this.roughness > 0 ? 2 : 1 / 2),
    );
    this.swingMs = average(this.swingMs, swingMs, stepMs, RECENT_FRAMES * recentMs * blend(3, 1, this.roughness));
    this.loopMs = average(this.loopMs, Math.min(elapsedMs - queueMs, 2 * this.loopMs + frameMs), stepMs, 2 * recentMs);
  }

  /** From 0 to 1: how likely a backlog is to be the start of a stall. */
  get stallRisk(): number {
    return this.roughness * Math.min(CALM_STALL_RISK + this.swingMs / CALM_SWING_MS, 1);
  }

  /** The route has grown longer by this much, and what was taken for queue and stalls was neither. */
  rebase(byMs: number): void {
    this.#baseTransitMs = (this.#baseTransitMs ?? 0) + byMs;
    this.#baseRttMs += byMs;
    this.loopMs += byMs;
    this.waitMs = this.queueMs = this.#recentQueueMs = this.swingMs = this.#stalls = this.#jumpMs = 0;
  }

  #onJump(jumpMs: number, stepMs: number): void {
    this.#stalls = clamp(this.#stalls + Number(jumpMs > STALL_MS) - stepMs / STALL_MEMORY_MS, 0, 2);
    this.roughness = Math.min(this.#stalls, 1);
    // Among many packets in order, none escapes jitter and so few jump. It fades slowly until a short wait is seen.
    this.#sinceShortWaitMs = this.waitMs < this.jitterMs / 4 ? 0 : this.#sinceShortWaitMs + stepMs;
    const fadeMs = this.#sinceShortWaitMs < SETTLE_MS / 4 || this.roughness > 0 ? 2 * SETTLE_MS : STALL_MEMORY_MS;
    this.#jumpMs =
      jumpMs > this.#jumpMs
        ? blend(this.#jumpMs, Math.min(jumpMs, STALL_MS), JUMP_WEIGHT)
        : average(this.#jumpMs, 0, stepMs, fadeMs);
    this.jitterMs = GRAIN_MS + blend(JITTER_PER_JUMP, this.#tuning.turnShare, this.roughness) * this.#jumpMs;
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
