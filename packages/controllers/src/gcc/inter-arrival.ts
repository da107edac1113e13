import type { AckedPacket } from '@paceline/core';

/** burst_time (§4, §5.2). */
const BURST_MS = 5;
const MAX_BURST_MS = 100;
/** An arrival this long before the last is no reordering: the peer's clock has jumped. */
const CLOCK_JUMP_MS = 3000;

interface Group {
  readonly firstSentAtMs: number;
  readonly firstArrivedAtMs: number;
  sentAtMs: number;
  arrivedAtMs: number;
}

/** One group of packets against the one before it (§5.1). */
export interface GroupDelta {
  /** d(i): how much longer it took to arrive. */
  readonly delayVariationMs: number;
  readonly sendDeltaMs: number;
  readonly arrivedAtMs: number;
}

/** Pre-filtering (§5.2): packets that left together, or that the link delivered together, count as one group. */
export class InterArrival {
  #current: Group | undefined;
  #previous: Group | undefined;

  /** Takes packets in the order of their arrival. Returns a delta if this packet ends a group. */
  add({ sentAtMs, arrivedAtMs }: AckedPacket): GroupDelta | undefined {
    if (arrivedAtMs < (this.#current?.arrivedAtMs ?? -Infinity) - CLOCK_JUMP_MS) this.#current = undefined;
    const current = this.#current;
    if (current) {
      // §5.1 ignores a packet that is out of order.
      if (sentAtMs < current.sentAtMs || arrivedAtMs < current.arrivedAtMs) return undefined;
      const gapMs = arrivedAtMs - current.arrivedAtMs;
      const isBunched =
        gapMs <= BURST_MS &&
        gapMs < sentAtMs - current.sentAtMs &&
        arrivedAtMs - current.firstArrivedAtMs < MAX_BURST_MS;
      if (isBunched || sentAtMs - current.firstSentAtMs <= BURST_MS) {
        current.sentAtMs = sentAtMs;
        current.arrivedAtMs = arrivedAtMs;
        return undefined;
      }
    }
    const previous = this.#previous;
    this.#previous = current;
    this.#current = { firstSentAtMs: sentAtMs, firstArrivedAtMs: arrivedAtMs, sentAtMs, arrivedAtMs };
    if (!current || !previous) return undefined;
    const sendDeltaMs = current.sentAtMs - previous.sentAtMs;
    const delayVariationMs = current.arrivedAtMs - previous.arrivedAtMs - sendDeltaMs;
    return { delayVariationMs, sendDeltaMs, arrivedAtMs: current.arrivedAtMs };
  }
}
