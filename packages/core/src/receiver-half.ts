/**
 * The part of a controller that watches packets arrive and sums them up about once per RTT. The same code runs at
 * the receiver, or at the sender on ordinary feedback. It has no timers: it learns the time from each call.
 */
export interface ReceiverHalf {
  /** In order of arrival, without duplicates. */
  onPacket(packet: ArrivedPacket): void;
  /** Up to 8 finite numbers for the controller's `onReport`. They travel as 32-bit floats. */
  report(nowMs: number): readonly number[];
  /** True asks for a report now, ahead of its turn. */
  readonly urgent?: boolean;
}

export interface ArrivedPacket {
  /** From any origin. A gap is a packet that has not arrived. */
  readonly sequence: number;
  readonly bytes: number;
  readonly arrivedAtMs: number;
  /** The sender's latest RTT sample. At the receiver it is rounded down to whole milliseconds and five bits. */
  readonly rttMs: number;
}

export interface ReceiverHalfFactory {
  /** What a peer asks for it by: up to 32 printable ASCII characters. */
  readonly name: string;
  /** The arguments may come from a peer. Throwing refuses them, and the peer then runs the half itself. */
  create(start: ReceiverHalfStart): ReceiverHalf;
}

export interface ReceiverHalfStart {
  /** Up to 8 finite numbers, from the controller's factory. */
  readonly settings: readonly number[];
  /** The sender's wire rate, smoothed RTT and least RTT so far. */
  readonly bitrate: number;
  readonly rttMs: number;
  readonly minRttMs: number;
  readonly maxPacketBytes: number;
}
