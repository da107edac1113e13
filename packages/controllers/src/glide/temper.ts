import { clamp } from '@paceline/core';
import { blend } from './blend.js';
import type { Capacity } from './capacity.js';
import type { Delay } from './delay.js';

/** The link is full when a queue forms, or when packets take nearly as long as the estimate says. */
const FULL_QUEUE_MS = 14;
const FULL_STRAIN = 0.87;
/** Flows that share a link fill it more often than this. After it, boldness returns by degrees. */
const FULL_MEMORY_MS = 400;
const RETURN_MS = 700;
/** More strain than gentle flows put on each other: the link has narrowed. Over the span the flow grows wholly bold. */
const NARROW_STRAIN = 1.15;
const NARROW_SPAN = 0.2;

/** A steady link is left a little idle, so that its queue empties and the path's own delay stays in sight. */
const MOST_USE = 0.98;
/** A swing beyond what even frames make is an encoder's noise, which needs room if frames are not to wait. */
const FREE_SWING_MS = 1.1;
const USE_PER_SWING_MS = 0.1;
const LEAST_USE = 0.85;
/** On a rough link the swing is the link's, and gauges the risk that a frame meets a stall. */
const ROUGH_FREE_SWING_MS = 4.5;
const ROUGH_USE_PER_SWING_MS = 0.043;
const ROUGH_LEAST_USE = 0.48;
/** Below 5 Mbit/s a flow takes this much more for each factor of e, which draws flows on one link to equal rates. */
const SMALL_FLOW_BYTES_PER_MS = 625;
const SMALL_FLOW_BONUS = 0.06;
/** Just enough to gain on a flow that leaves the link a little idle. */
const SMALL_FLOW_MOST_USE = 1.02;
/** The mean queue drains over this time: slowly, so that the target does not follow each large frame. */
const SLOW_DRAIN_MS = 2000;
/** A queue that has stood this long is given way to, more and more, until it empties or proves to be another's. */
const YIELD_AFTER_MS = 400;
const YIELD_PER_MS = 0.0002;
const MAX_YIELD = 0.3;

/** How the flow treats its estimate of capacity: how quickly it follows the link, and how much of it it asks for. */
export class Temper {
  /** From 0, on a full link that keeps its pace, to 1 on a link that has room, has narrowed or is rough. */
  boldness = 0;
  /** The share of capacity to ask for while nothing is backed up. */
  use = 1;
  #fullAtMs: number;

  constructor(fullAtMs: number) {
    this.#fullAtMs = fullAtMs;
  }

  update(delay: Delay, { bytesPerMs, strain }: Capacity, standingMs: number, nowMs: number): void {
    const { meanQueueMs, swingMs } = delay;
    const { roughness } = delay.noise;
    if (meanQueueMs > FULL_QUEUE_MS || strain > FULL_STRAIN) this.#fullAtMs = nowMs;
    const room = (nowMs - this.#fullAtMs - FULL_MEMORY_MS) / RETURN_MS;
    const narrowing = (strain - NARROW_STRAIN) / NARROW_SPAN;
    this.boldness = Math.min(Math.max(room, narrowing, roughness), 1);

    const steadyUse =
      clamp(MOST_USE - USE_PER_SWING_MS * (swingMs - FREE_SWING_MS), LEAST_USE, MOST_USE) +
      SMALL_FLOW_BONUS * Math.log(Math.max(SMALL_FLOW_BYTES_PER_MS / bytesPerMs, 1));
    const roughUse = clamp(1 - ROUGH_USE_PER_SWING_MS * (swingMs - ROUGH_FREE_SWING_MS), ROUGH_LEAST_USE, 1);
    const yielded = clamp((standingMs - YIELD_AFTER_MS) * YIELD_PER_MS, 0, MAX_YIELD);
    this.use =
      blend(Math.min(steadyUse, SMALL_FLOW_MOST_USE), roughUse, roughness) - meanQueueMs / SLOW_DRAIN_MS - yielded;
  }
}
