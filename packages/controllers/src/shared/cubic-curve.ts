import { clamp } from '@paceline/core';
import type { Avoidance } from './loss-window.js';

const C = 0.4;
const BETA = 0.7;
/** The increase with which a decrease to BETA gets Reno's mean window (§4.2). */
const RENO_INCREASE = (3 * (1 - BETA)) / (1 + BETA);

/** The time of growth since a reduction. */
interface Epoch {
  readonly plateauPackets: number;
  /** K: when the curve reaches the plateau. */
  readonly plateauAtMs: number;
  elapsedMs: number;
  grownAtMs: number;
  renoPackets: number;
}

/** CUBIC's congestion avoidance (RFC 8312), in packets. */
export class CubicCurve implements Avoidance {
  readonly #fastConvergence: boolean;
  #state: { readonly lossPackets: number; readonly plateauPackets: number; epoch?: Epoch } = {
    lossPackets: 0,
    plateauPackets: 0,
  };
  #beforeShrink = this.#state;

  constructor(fastConvergence = true) {
    this.#fastConvergence = fastConvergence;
  }

  grow(windowPackets: number, ackedPackets: number, nowMs: number, rttMs: number): number {
    this.#state.epoch ??= this.#newEpoch(windowPackets, nowMs);
    const { epoch } = this.#state;
    // A pause in growth, as when the source is idle, does not move along the curve (§5.8).
    epoch.elapsedMs += Math.min(nowMs - epoch.grownAtMs, rttMs);
    epoch.grownAtMs = nowMs;
    epoch.renoPackets += (RENO_INCREASE * ackedPackets) / windowPackets;

    const curve = C * ((epoch.elapsedMs + rttMs - epoch.plateauAtMs) / 1000) ** 3 + epoch.plateauPackets;
    // Never faster than slow start with delayed acks.
    const gap = clamp(curve - windowPackets, 0, windowPackets / 2);
    return Math.max(windowPackets + gap * Math.min(ackedPackets / windowPackets, 1), epoch.renoPackets);
  }

  shrink(windowPackets: number): number {
    // §4.6: a loss at a smaller window than the last means a new rival, so leave it room.
    const yielding = this.#fastConvergence && windowPackets < this.#state.lossPackets;
    this.#beforeShrink = this.#state;
    this.#state = { lossPackets: windowPackets, plateauPackets: windowPackets * (yielding ? (1 + BETA) / 2 : 1) };
    return windowPackets * BETA;
  }

  undo(): void {
    this.#state = this.#beforeShrink;
  }

  /** §4.7: after a time-out the curve starts on its plateau, wherever slow start ends. */
  restart(): void {
    this.#state = { lossPackets: 0, plateauPackets: 0 };
  }

  #newEpoch(windowPackets: number, nowMs: number): Epoch {
    const plateauPackets = Math.max(this.#state.plateauPackets, windowPackets);
    const plateauAtMs = 1000 * Math.cbrt((plateauPackets - windowPackets) / C);
    return { plateauPackets, plateauAtMs, elapsedMs: 0, grownAtMs: nowMs, renoPackets: windowPackets };
  }
}
