import type { ReceiverHalfFactory } from './receiver-half.js';

/**
 * A pure state machine: no clock, timer or I/O. The session calls the hooks and reads the outputs after each.
 * Sizes and rates are as on the wire, all headers included.
 */
export interface CongestionController {
  /** A packet may leave while fewer bytes than this are in flight. Infinity for a rate-based controller. */
  readonly windowBytes: number;
  /** Packets leave no faster than this. Infinity for a window-based controller. */
  readonly pacingBitrate: number;
  /** What the source should produce. The session takes off the overheads and applies the limits. */
  readonly targetBitrate: number;
  /** How long the peer may sit on the news of the next packet. 0, the default, asks for it at once. */
  readonly feedbackIntervalMs?: number;
  /** When to call `onTimer`. */
  readonly timerAtMs?: number;
  /** Each new object here starts one probe, in place of any that is under way. */
  readonly probe?: Probe;

  onFeedback(feedback: Feedback, path: PathState): void;
  onPacketSent?(packet: SentPacket, path: PathState): void;
  onTimer?(path: PathState): void;
  /** The figures of the factory's `receiver` half. They may be the peer's word, so bound what they can do. */
  onReport?(values: readonly number[], path: PathState): void;
  /**
   * What the session's own padded trains showed. With this hook they go out whenever the source is thin, within
   * 20 kbit/s. Without it they serve only `desiredBitrate`, and a higher rate restarts the controller as a swap does.
   */
  onCapacity?(bounds: CapacityBounds, path: PathState): void;
  /** Named figures for `stats()` and plots. */
  figures?(): Record<string, number>;
}

export interface ControllerFactory {
  readonly name: string;
  /** Makes the controller of one session. */
  create(context: ControllerContext): CongestionController;
  /** The part that runs at the receiver if the peer has it, and on ordinary feedback at the sender if not. */
  readonly receiver?: { readonly half: ReceiverHalfFactory; readonly settings: readonly number[] };
  /** The names of the options that its function takes. Scenarios and the command then refuse any other. */
  readonly optionNames?: readonly string[];
  /** Why it takes more than a fair share by design. The test kit reports this, and does not fail it for that. */
  readonly unfair?: string;
}

export interface ControllerContext {
  /** The rate to begin at. On a swap, the rate so far. */
  readonly startBitrate: number;
  /** True when this controller takes over a running flow. Its first feedback is of packets it did not see leave. */
  readonly swapped: boolean;
  readonly path: PathState;
  readonly random: () => number;
}

/** What the session knows. One live object: copy out what must be remembered. */
export interface PathState {
  readonly nowMs: number;
  /** False until the first RTT sample; till then the three RTTs are a guess of 100 ms. */
  readonly hasRtt: boolean;
  /** All net of the time for which the peer held its feedback. Smoothed as in RFC 6298. The least never expires. */
  readonly latestRttMs: number;
  readonly smoothedRttMs: number;
  readonly minRttMs: number;
  readonly rttVariationMs: number;
  readonly bytesInFlight: number;
  /** Payload that waits at the sender. */
  readonly queuedBytes: number;
  /** The size of a full packet. */
  readonly maxPacketBytes: number;
  /** The `sequence` that the next packet will have. */
  readonly nextSequence: number;
  /** The session's limits as wire rates, so they move with the overhead. */
  readonly minBitrate: number;
  readonly maxBitrate: number;
  /** Wire bits per payload bit of recent messages, repair included. */
  readonly overheadFactor: number;
  /** True while QUIC's window is known to hold packets back, so that their delay says little of the path. */
  readonly isWindowLimited?: boolean;
}

export interface SentPacket {
  /** Counts up from 0 over the session, with no gaps and no wrap. */
  readonly sequence: number;
  readonly bytes: number;
  readonly sentAtMs: number;
  /** Nothing was left to send after it: the source or `maxBitrate` held the flow back, not the controller. */
  readonly appLimited: boolean;
  /** The probe that it left in. */
  readonly probe: Probe | undefined;
}

export interface AckedPacket extends SentPacket {
  /** By the peer's clock, which has its own origin and may drift: only differences mean anything. */
  readonly arrivedAtMs: number;
  /** False when the feedback with its arrival time was lost, and `arrivedAtMs` is inferred from a neighbour's. */
  readonly timed: boolean;
}

/** News of packets, each list in order of sequence. A packet is acked or lost once, and may then be `recovered`. */
export interface Feedback {
  readonly acked: readonly AckedPacket[];
  /** Reported missing for longer than reordering explains. Lost feedback never puts a packet here. */
  readonly lost: readonly SentPacket[];
  /** Given as lost before, but they arrived after all. */
  readonly recovered: readonly AckedPacket[];
}

/** A run of packets sent at a chosen spacing, whatever the pacing rate. It starts when the window has room. */
export interface Probe {
  readonly bitrate: number;
  readonly packets: number;
  /** When the source runs dry: true fills the run with padding, false ends it early. */
  readonly pad?: boolean;
  /** The size of its padding on the wire. A full packet unless given. */
  readonly packetBytes?: number;
}

/** The range in which the path's rate lies. The upper end is Infinity if the train met no limit. */
export interface CapacityBounds {
  readonly atLeastBitrate: number;
  readonly atMostBitrate: number;
}
