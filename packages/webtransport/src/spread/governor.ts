import type { Evidence, Limit } from './evidence.js';
import { MAX_CONNECTIONS } from './probe.js';

/** A window that is the limit hides how much more is wanted, so the first step is a long one. */
const FIRST_SPREAD = 4;
/** Connections are shed by degrees, so that the windows of the rest can grow. */
const KEPT_SHARE = 0.8;
const SHED_MS = 1000;
/** One window must have been ample for this long before the others go, so that a lucky spell undoes nothing. */
const UNNEEDED_MS = 20_000;

/** Decides how many connections a session has. */
export class Governor {
  /** How many should carry datagrams. */
  used = 1;
  /** How many should be open. A second one that is unused tests whether the window is the limit. */
  open = 1;
  /** From when the window proves to be the limit until the path does. */
  #isProved = false;
  #wasProved = false;
  #shedAtMs: number = -Infinity;
  #neededAtMs: number = -Infinity;

  update(limit: Limit, { neededWindows, isLossRandom, hasOutgrownWindow }: Evidence, nowMs: number): void {
    if (neededWindows >= 1) this.#neededAtMs = nowMs;
    const isNeeded = nowMs - this.#neededAtMs < UNNEEDED_MS;
    this.#wasProved = isNeeded && (this.#wasProved || limit === 'window' || hasOutgrownWindow);
    // A controller that has met the window stays under it, so the proof may never come again. After a spell of
    // congestion, random loss is enough.
    this.#isProved = this.#wasProved && limit !== 'path' && (this.#isProved || isLossRandom);
    if (this.#isProved) {
      // The count follows the rate, and so keeps ahead of the next queue inside QUIC.
      this.used = Math.min(Math.max(this.used, FIRST_SPREAD, Math.ceil(neededWindows)), MAX_CONNECTIONS);
    } else if ((limit === 'path' || !isNeeded) && nowMs - this.#shedAtMs >= SHED_MS) {
      this.#shedAtMs = nowMs;
      this.used = Math.max(Math.floor(KEPT_SHARE * this.used), 1);
    }
    if (isNeeded) this.open = Math.max(this.open, this.used, 2);
    else if (this.used === 1) this.open = 1;
  }
}
