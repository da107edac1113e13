import type { ControllerFactory, Repair } from '@paceline/core';
import type { PeriodSpec } from './link-spec.js';
import type { BitrateSteps, SourceSpec } from './source-spec.js';

/** One value, or bounds between which a value is drawn uniformly. */
export type Spread<Value> = Value | { min: Value; max: Value };

/** A name, a name with options, or a factory. An option whose name ends in Bitrate, Bytes or Ms may carry a unit. */
export type ControllerSpec =
  string | { name: string; options?: Record<string, unknown> | undefined } | ControllerFactory;

export type QuicWindow = 'newreno' | 'cubic' | 'quiche' | 'chromium';

export interface QuicOptions {
  window: QuicWindow;
  /** How many datagrams may wait for the window. 1,024 unless given. */
  queuePackets?: number | undefined;
  /** Spreads the session over more connections when the window is the limit, as `connect` and `listen` do. */
  spread?: boolean | undefined;
}

/** QUIC's own window and datagram queue, underneath a session. */
export type QuicSpec = QuicWindow | QuicOptions;

/** The faults of the machine at one end. */
export interface HostSpec {
  /** Timers fire only at multiples of this. 1 ms unless given, if the clock is rounded. */
  timerTick?: string | undefined;
  /** Each timer is late by a uniform time of up to this. */
  timerJitter?: string | undefined;
  /** The clock is rounded down to a multiple of this. */
  clockResolution?: string | undefined;
  /** Periods in which the thread reads nothing, sends nothing and runs no timer. */
  busy?: PeriodSpec[] | undefined;
}

/** What every kind of flow has. */
export interface CommonFlowSpec {
  /** In the result. Its algorithm unless given. */
  name?: string | undefined;
  /** How many such flows. */
  count?: number | undefined;
  start?: Spread<string> | undefined;
  stop?: string | undefined;
  /** Its round trip with empty queues. What the links leave of it lies at the sender's end. */
  rtt?: Spread<string> | undefined;
  direction?: 'forward' | 'reverse' | undefined;
  /** The links in series that it crosses, from 0. All unless given. */
  hops?: { first: number; last: number } | undefined;
  /** A full packet on the wire. */
  packetBytes?: number | undefined;
}

/** Two real sessions, one sending and one receiving. */
export interface SessionFlowSpec extends CommonFlowSpec {
  controller: ControllerSpec;
  /** Each of a list has its own channel. Greedy unless given. */
  source?: SourceSpec | SourceSpec[] | undefined;
  minBitrate?: string | undefined;
  startBitrate?: string | undefined;
  maxBitrate?: string | undefined;
  /** What the application would like to send. 0 withdraws the wish. */
  desiredBitrate?: BitrateSteps | undefined;
  /** Unless given: auto for call, layers and screen, else none. */
  repair?: Repair | undefined;
  /** Controllers that take over at set times. */
  swaps?: { at: string; controller: ControllerSpec }[] | undefined;
  /** False: the receiver lacks the controller's receiver half. */
  receiverHalf?: boolean | undefined;
  senderHost?: HostSpec | undefined;
  receiverHost?: HostSpec | undefined;
  /** Short for `receiverHost.busy`. */
  receiverStalls?: PeriodSpec[] | undefined;
  quic?: QuicSpec | undefined;
}

/** Bursts of short connections, with idle times between. */
export interface WebSpec {
  connections?: number | undefined;
  size?: Spread<string | number> | undefined;
  /** The mean. */
  idle?: string | undefined;
  startIdle?: boolean | undefined;
  /**
   * Supplies what is not given. rfc8868, the default, has 30 connections of 30 to 50 kB and waits 10 s. surge has one
   * connection with heavy-tailed sizes, and waits 3 s.
   */
  model?: 'rfc8868' | 'surge' | undefined;
}

export interface TcpFlowSpec extends CommonFlowSpec {
  tcp: 'sack' | 'cubic';
  /** The least retransmission timeout. 200 ms unless given. */
  minRto?: string | undefined;
  /** An ACK for every second packet, or after 100 ms. */
  delayedAcks?: boolean | undefined;
  /** Unless given: 2 for sack and 10 for cubic. */
  initialWindowPackets?: number | undefined;
  /** Unless given: standard for sack and byte-counting for cubic. */
  slowStart?: 'standard' | 'byte-counting' | 'decreasing-byte-counting' | undefined;
  /** Where the first slow start ends. Decreasing byte counting needs it. */
  slowStartThresholdPackets?: number | undefined;
  /** The receiver's window. */
  maxWindowPackets?: number | undefined;
  /** The application writes no faster than this. */
  maxBitrate?: string | undefined;
  /** It waits a uniform time of up to this before each packet, which breaks phase effects in drop-tail queues. */
  sendJitter?: string | undefined;
  /** Sends this much payload and ends. */
  size?: string | number | undefined;
  web?: WebSpec | undefined;
}

export interface ConstantFlowSpec extends CommonFlowSpec {
  /** Sends at this rate on the wire, whatever happens. */
  constant: string;
  /** Both or neither: it sends and rests by turns. */
  on?: string | undefined;
  off?: string | undefined;
  /** Whether `on` and `off` are exact, or means. */
  periods?: 'fixed' | 'exponential' | undefined;
  spacing?: 'even' | 'poisson' | undefined;
}

export type FlowSpec = SessionFlowSpec | TcpFlowSpec | ConstantFlowSpec;
