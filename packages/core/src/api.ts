import type { Clock } from './clock.js';
import type { ControllerFactory } from './controller.js';
import type { ReceiverHalfFactory } from './receiver-half.js';
import type { DatagramTransport } from './transport.js';

export type Repair = 'none' | 'retransmit' | 'fec' | 'auto' | 'reliable';

export interface SessionOptions {
  transport: DatagramTransport;
  controller: ControllerFactory;
  /** Limits of `targetBitrate`: 30,000, 300,000 and 100,000,000 unless given. Repair counts towards the maximum. */
  minBitrate?: number;
  startBitrate?: number;
  maxBitrate?: number;
  /** The session closes after this long without a word from the peer. 30,000 unless given. */
  idleTimeoutMs?: number;
  /** Payload that may wait to be sent, on each channel. 8 MiB unless given. */
  maxQueueBytes?: number;
  /** Of `session.send`. 'none' unless given. */
  repair?: Repair;
  /** Receiver halves that the peer may ask this end to run, besides that of this end's own controller. */
  receiverHalves?: readonly ReceiverHalfFactory[];
  clock?: Clock;
  random?: () => number;
}

export interface ChannelOptions {
  /** A higher priority always leaves first. 0 unless given. */
  priority?: number;
  /** Its share of the target, and of the link among channels of its priority. 1 unless given. */
  weight?: number;
  /** Bounds on its part of the session's target. */
  minBitrate?: number;
  maxBitrate?: number;
  /** For messages sent without one. */
  maxAgeMs?: number;
  repair?: Repair;
}

export interface SendOptions {
  /** How long from now the message is worth arriving. What is unsent when it no longer can, expires. */
  maxAgeMs?: number;
}

/**
 * delivered: the peer has acknowledged all that it needs. lost: the network dropped some of it. expired: it ran out
 * of time at the sender. dropped: newer messages pushed it out of a full queue. closed: the session ended first.
 */
export type Fate = 'delivered' | 'lost' | 'expired' | 'dropped' | 'closed';

/** What `send` returns, and the `fate` event hands back. */
export interface SentMessage {
  readonly channelId: number;
  readonly bytes: number;
  readonly queuedAtMs: number;
  /** Undefined until it is known. */
  readonly fate: Fate | undefined;
}

export interface ChannelEvents {
  message: (data: Uint8Array) => void;
  /** On a change of 5%, or of 1% after 100 ms. The property is always current. */
  targetBitrate: (bitrate: number) => void;
  /** Once for each message sent. */
  fate: (message: SentMessage) => void;
  /** Nothing is left waiting. A source that sends again from here keeps the controller busy. */
  drain: () => void;
}

export interface SessionEvents extends Omit<ChannelEvents, 'message'> {
  /**
   * Of channel 0, which `send` uses, and of any channel that this end has not opened. The bytes are the listener's to
   * keep. Small messages share a buffer, as Node's do: mind `byteOffset`, and `slice()` one before transferring it.
   */
  message: (data: Uint8Array, channelId: number) => void;
  /** At most once, just before `close`. */
  error: (error: Error) => void;
  /** `reason` is what either end gave to `close`. */
  close: (error?: Error, reason?: string) => void;
}

/**
 * What the next packet waits for. source: nothing is queued. window, pacing: the controller. maxBitrate: that option.
 * transport: it is full, or QUIC's window is. stalled: a circuit breaker.
 */
export type RateLimit = 'source' | 'window' | 'pacing' | 'maxBitrate' | 'transport' | 'stalled';

/** Counts are since the session opened; bytes are as on the wire unless said. */
export interface SessionStats {
  controller: string;
  /** The controller's own figures. */
  figures: Record<string, number>;
  /** Where the controller's receiver half runs, if it has one. */
  receiverHalf: 'local' | 'peer' | undefined;
  targetBitrate: number;
  /** Undefined where the controller sets no limit. */
  pacingBitrate: number | undefined;
  windowBytes: number | undefined;
  /** Undefined before the first sample. */
  rttMs: number | undefined;
  minRttMs: number | undefined;
  bytesInFlight: number;
  /** Payload that waits to be sent. */
  queuedBytes: number;
  /** The share of recent packets that were lost, before any repair. */
  lossRate: number;
  /** True while a circuit breaker holds data back, because no feedback comes or no data arrives. */
  stalled: boolean;
  /** What holds the rate back at this moment. */
  limit: RateLimit;
  packetsSent: number;
  packetsAcked: number;
  packetsLost: number;
  packetsReceived: number;
  bytesSent: number;
  bytesAcked: number;
  bytesReceived: number;
  /** Of `bytesSent`: retransmissions and parity. */
  repairBytesSent: number;
  /** Of `bytesSent`: packets with no payload, which probe the path. */
  paddingBytesSent: number;
  /** On top of `bytesSent`. */
  feedbackBytesSent: number;
  /** Times that feedback was overdue. */
  timeouts: number;
  /** Messages sent, by fate. */
  messages: Record<Fate, number>;
  messagesReceived: number;
  /** Incoming datagrams that were dropped, by cause. */
  discarded: Record<Discard, number>;
  /** By id: channel 0, and each that this end has opened. */
  channels: Record<number, ChannelStats>;
}

/** A channel's part of the session's figures of the same names. */
export interface ChannelStats {
  targetBitrate: number;
  queuedBytes: number;
  bytesSent: number;
  messages: Record<Fate, number>;
  messagesReceived: number;
  /** The size of those messages. */
  payloadBytesReceived: number;
}

export type Discard = 'malformed' | 'unsupported' | 'duplicate' | 'overLimit';
