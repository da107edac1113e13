import { type Avoidance, CubicCurve, type SlowStart, slowStartIncrease } from '@paceline/controllers/shared';

/** RFC 5681, 3.1: a packet more for each window of acks, and half at a loss. */
const RENO: Avoidance = {
  grow: (windowPackets: number, ackedPackets: number): number => windowPackets + ackedPackets / windowPackets,
  shrink: (windowPackets: number): number => windowPackets / 2,
};

export interface WindowOptions {
  readonly cubic: boolean;
  /** In place of Reno's or CUBIC's. */
  readonly avoidance?: Avoidance;
  /** Whether congestion avoidance counts the packets acked, or only the acks. */
  readonly countsBytes: boolean;
  readonly slowStart: SlowStart;
  readonly initialPackets: number;
  readonly thresholdPackets?: number;
  readonly maxPackets?: number;
}

const MIN_THRESHOLD_PACKETS = 2;

/** The congestion window of the simulated TCP and QUIC, in packets. */
export class CongestionWindow {
  packets = 0;
  thresholdPackets = Infinity;
  readonly #options: WindowOptions;
  readonly #avoidance: Avoidance;
  readonly #maxPackets: number;
  #beforeShrink: { packets: number; thresholdPackets: number } | undefined;

  constructor(options: WindowOptions) {
    this.#options = options;
    this.#avoidance = options.avoidance ?? (options.cubic ? new CubicCurve() : RENO);
    this.#maxPackets = options.maxPackets ?? Infinity;
    this.packets = Math.min(options.initialPackets, this.#maxPackets);
    this.thresholdPackets = options.thresholdPackets ?? Infinity;
  }

  /** For one ack, of `ackedPackets`. */
  grow(ackedPackets: number, nowMs: number, rttMs: number): void {
    const { slowStart, countsBytes } = this.#options;
    const { packets, thresholdPackets } = this;
    let grown: number;
    if (packets < thresholdPackets) {
      grown = packets + slowStartIncrease(slowStart, ackedPackets, packets, thresholdPackets);
      // An ack that covers a whole window, after a time-out, must not carry slow start past its threshold.
      grown = Math.min(grown, Math.max(thresholdPackets, packets + 1));
    } else {
      grown = this.#avoidance.grow(packets, countsBytes ? ackedPackets : 1, nowMs, rttMs);
    }
    this.packets = Math.min(grown, this.#maxPackets);
  }

  shrink(): void {
    const { packets, thresholdPackets } = this;
    this.#beforeShrink = packets < thresholdPackets ? undefined : { packets, thresholdPackets };
    this.thresholdPackets = Math.max(this.#avoidance.shrink(this.packets), MIN_THRESHOLD_PACKETS);
    this.packets = Math.min(this.thresholdPackets, this.packets);
  }

  /** Takes back the last `shrink`, unless that ended slow start. */
  undo(): void {
    if (!this.#beforeShrink) return;
    this.#avoidance.undo?.();
    this.packets = Math.max(this.packets, this.#beforeShrink.packets);
    this.thresholdPackets = this.#beforeShrink.thresholdPackets;
    this.#beforeShrink = undefined;
  }

  /** Goes back to slow start. */
  restart(packets: number): void {
    this.#avoidance.restart?.();
    this.#beforeShrink = undefined;
    this.packets = packets;
  }
}
