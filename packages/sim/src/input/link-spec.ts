// Quantities are text with a unit, such as "25ms", "10Mbps", "150kB" and "1%". A size or a share may also be a number.

/** A stretch of time. Lists of them are in order of `at`. */
export interface PeriodSpec {
  at: string;
  duration: string;
  /** Repeats it at this interval. */
  every?: string | undefined;
}

/** A queue has one of these. It is 300 ms unless given. */
export interface QueueLimitSpec {
  /** How many may wait, besides the one being sent. */
  packets?: number | undefined;
  bytes?: string | number | undefined;
  /** As many bytes as the link sends in this time: at its present bitrate, a mahimahi trace's mean, or another's median. */
  time?: string | undefined;
}

export interface DropTailSpec extends QueueLimitSpec {
  type?: 'droptail' | undefined;
}

/** Gentle RED in byte mode, with ns-2's defaults. */
export interface RedSpec extends QueueLimitSpec {
  type: 'red';
  /** The average queue at which drops begin: 2.5 ms of the link, and at least 5, unless given. */
  minPackets?: number | undefined;
  /** The average queue at which they reach `maxDropRate`: three times `minPackets` unless given. */
  maxPackets?: number | undefined;
  /** 10% unless given. */
  maxDropRate?: string | number | undefined;
  /** Of each sample in the queue's average. A memory of 1 s unless given. */
  weight?: number | undefined;
  /** 1,000 unless given. */
  meanPacketBytes?: number | undefined;
}

/** RFC 8289. */
export interface CodelSpec extends QueueLimitSpec {
  type: 'codel';
  /** 5 ms and 100 ms unless given. */
  target?: string | undefined;
  interval?: string | undefined;
}

/** A new TCP ACK replaces a waiting one of its flow. */
export interface AckFilterSpec extends QueueLimitSpec {
  type: 'ack-filter';
  /** How many of a flow's ACKs may wait. 1 unless given. */
  threshold?: number | undefined;
}

/** Filters ACKs only once they fill the link. */
export interface DelayedAckFilterSpec extends QueueLimitSpec {
  type: 'delayed-ack-filter';
  /** Of the rate estimate; about a round trip. 200 ms unless given. */
  window?: string | undefined;
  /** Of the link, or of a flow's share, at which filtering starts. 0.9 unless given. */
  utilization?: string | number | undefined;
  /** False measures all flows as one. */
  perFlow?: boolean | undefined;
  /** False serves in order of arrival. As `perFlow` unless given. */
  roundRobin?: boolean | undefined;
}

export type QueueSpec = DropTailSpec | RedSpec | CodelSpec | AckFilterSpec | DelayedAckFilterSpec;

/** Gilbert-Elliott, where the bad state loses everything. */
export interface BurstLossSpec {
  rate: string | number;
  /** Mean packets lost in a row. */
  burst?: number | undefined;
}

/** A Markov chain that steps in time, and at each step may lose the next packet. */
export interface MarkovLossSpec {
  /** The mean time between steps. */
  step: string;
  spacing?: 'poisson' | 'even' | undefined;
  goodToBad: string | number;
  badToGood: string | number;
  lossWhenGood?: string | number | undefined;
  lossWhenBad?: string | number | undefined;
}

/** A share alone is lost independently. `every` loses every nth packet. */
export type LossSpec = string | number | BurstLossSpec | MarkovLossSpec | { every: number };

/** Ten minutes of a made-up link. */
export interface SyntheticTraceSpec {
  synthetic: 'lte' | 'wifi' | 'satellite';
  /** Its mean. */
  bitrate?: string | undefined;
  /** The scenario's unless given. */
  seed?: number | undefined;
}

/** Text is the path of a trace or a recorded call, with any options after a #. */
export type TraceSpec = string | SyntheticTraceSpec;

export interface JitterSpec {
  /** The most that a packet is delayed. */
  max: string;
  /** Unless given, a folded Gaussian cut off at three deviations (RFC 8868, 4.5). */
  distribution?: 'gaussian' | 'uniform' | undefined;
  /** Lets packets overtake one another. */
  reorder?: boolean | undefined;
}

/** What can change while a link runs. A packet meets the policer, the queue, the transmitter and then the faults. */
export interface LinkConditions {
  /** A constant capacity. Give this or `trace`. */
  bitrate?: string | undefined;
  trace?: TraceSpec | undefined;
  /** One way. */
  delay?: string | undefined;
  queue?: QueueSpec | undefined;
  /** A token bucket before the queue. Null removes it. */
  policer?: { bitrate: string; burst: string | number } | null | undefined;
  loss?: LossSpec | undefined;
  /** Sends each packet as a block of units, any `dataUnits` of which rebuild it. `loss` then applies to units. */
  fec?: { dataUnits: number; redundantUnits: number } | null | undefined;
  /** Link-layer retries: each attempt fails at this rate and costs this delay. 4 attempts unless given. */
  retransmission?: { rate: string | number; delay: string; attempts?: number | undefined } | undefined;
  /** Packets arrive together, at this interval. */
  aggregation?: string | undefined;
  /** Text is its `max`. */
  jitter?: string | JitterSpec | undefined;
  /** This share of packets comes late by this delay. */
  reorder?: { rate: string | number; delay: string } | undefined;
  /** The share of packets that arrive twice. */
  duplicate?: string | number | undefined;
}

export interface LinkChange extends LinkConditions {
  at: string;
}

/** One direction of a link. */
export interface DirectionSpec extends LinkConditions {
  /** Settings that take over at set times, in order. */
  changes?: LinkChange[] | undefined;
  /** Periods in which every packet is lost. */
  outages?: PeriodSpec[] | undefined;
  /** Periods in which packets wait in the queue. */
  handovers?: PeriodSpec[] | undefined;
}

/** A two-way link. The way back has the same bitrate, delay, queue, outages and handovers, and no other faults. */
export interface LinkSpec extends DirectionSpec {
  /** The way back, where it differs. */
  reverse?: DirectionSpec | undefined;
  /** The far end's clock against the near end's, such as "-3h" and "50ppm". */
  clock?: { offset?: string | undefined; drift?: string | number | undefined } | undefined;
}
