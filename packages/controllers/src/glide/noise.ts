import { clamp } from '@paceline/core';
import { blend } from './blend.js';

/** The grain of timers and arrival stamps, on the best of paths. */
export const GRAIN_MS = 2;
/** A jump above this is a stall. RFC 8867's links jitter by about as much. */
const STALL_MS = 28;
/** A stall this much longer still makes the link wholly rough at once. */
const FULL_STALL_MS = 8;
/** A radio link keeps its habits through quiet spells. Each stall counts for this long, and up to two are kept. */
const ROUGH_MEMORY_MS = 20_000;
const MAX_STALLS = 2;
/** The usual large jump: it takes several to set it, so a host's odd hiccup counts for little. */
const JUMP_WEIGHT = 0.18;
const JUMP_MEMORY_MS = 3000;
/** A jump starts from a packet that had some jitter of its own. */
const JITTER_PER_JUMP = 1.35;
/**
 * Among many packets in order, none escapes jitter: the least wait rises with the load. A flow that knew the link empty
 * must allow for that, or lose to one that came later. It is learnt slowly, and no further than jitter has reached.
 */
const FLOOR_CREEP = 0.0004;
/** On a rough link a long wait is for capacity, and must count. But most of the usual one is for the radio's turn. */
const TURN_SHARE = 0.65;
const MAX_TURN_MS = 32;
/** The median moves by 5 ms a second, too slowly to follow a queue. */
const MEDIAN_CREEP = 0.005;

/** Tells a link's noise from its queue. A queue grows packet by packet; jitter and stalls come as jumps. */
export class Noise {
  /** A wait up to this long is no sign of a queue. */
  jitterMs: number = GRAIN_MS;
  /** From 0, on a link that keeps its pace, to 1 on one that stalls, as cellular links do. */
  roughness = 0;
  #jumpMs = 0;
  #stalls = 0;
  #medianWaitMs = 0;
  #floorMs = 0;
  #mostJitterMs = 0;

  /** `jumpMs` is the rise in the wait since the last packet, beyond what their sizes and spacing explain. */
  onPacket(waitMs: number, jumpMs: number, stepMs: number): void {
    const stall = clamp((jumpMs - STALL_MS) / FULL_STALL_MS, 0, 1);
    this.#stalls = clamp(this.#stalls + stall - stepMs / ROUGH_MEMORY_MS, 0, MAX_STALLS);
    this.roughness = Math.min(this.#stalls, 1);
    this.#jumpMs =
      jumpMs > this.#jumpMs
        ? blend(this.#jumpMs, Math.min(jumpMs, STALL_MS), JUMP_WEIGHT)
        : blend(this.#jumpMs, 0, stepMs / JUMP_MEMORY_MS);

    const jitterMs = JITTER_PER_JUMP * this.#jumpMs;
    this.#mostJitterMs = Math.max(this.#mostJitterMs, jitterMs);
    this.#floorMs = Math.min(this.#floorMs + FLOOR_CREEP * stepMs, waitMs, this.#mostJitterMs);
    this.#medianWaitMs += Math.sign(waitMs - this.#medianWaitMs) * MEDIAN_CREEP * stepMs;
    const turnMs = clamp(TURN_SHARE * this.#medianWaitMs, 0, MAX_TURN_MS);
    this.jitterMs = GRAIN_MS + blend(jitterMs + this.#floorMs, turnMs, this.roughness);
  }
}
