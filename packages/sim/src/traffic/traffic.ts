import type { FrameMeter } from '../figures/frames.js';
import type { FlowResult } from '../result.js';

export interface TrafficStatus {
  readonly targetBitrate?: number;
  readonly paddingBytesSent?: number;
  readonly timeouts?: number;
  readonly figures?: Readonly<Record<string, number>>;
}

/** The two ends of a flow: what it sends, and how it answers. */
export interface Traffic {
  readonly packetBytes: number;
  /** Smoothed, as the sender measures it. */
  readonly rttMs?: number;
  readonly videoFrames?: FrameMeter;
  /** What its video encoders are told now. */
  readonly encoderBitrate?: number;
  start(): void;
  stop(): void;
  /** A packet reached the receiver. False if the receiver had it already. */
  onData(payload: unknown): boolean;
  /** A packet came back to the sender. */
  onFeedback(payload: unknown): void;
  status(): TrafficStatus;
  /** The figures that only this kind of flow has. */
  result?(measuredMs: number): Partial<FlowResult>;
}
