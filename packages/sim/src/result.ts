/** Plain data that survives JSON. Figures leave out the warm-up; one that does not apply is absent. */
export interface SimulationResult {
  /** Of this format. Fields may be added without a new version. */
  version: 1;
  name?: string;
  seed: number;
  durationMs: number;
  warmupMs: number;
  /** The forward direction of the link; of the most used one, if there are several. */
  link: LinkResult;
  /** Every link, in the scenario's order. */
  hops: { forward: LinkResult; reverse: LinkResult }[];
  /** In the scenario's order, with an entry for each of a `count`. */
  flows: FlowResult[];
  /** Jain's index of throughput, over the forward flows that adapt and last: sessions and long TCP flows. */
  jainIndex?: number;
  /** θ: TCP's part of what those flows carried, when there are both kinds. */
  tcpShare?: number;
  /** From the last start among those flows until their rates are fair for 5 s. Absent if they never are. */
  convergenceMs?: number;
  /** The end of each interval of the series in `link`, `hops` and `flows`. Series include the warm-up. */
  timesMs?: number[];
}

/** Percentiles are within 1%. */
export interface Distribution {
  mean: number;
  p50: number;
  p95: number;
  p99: number;
  max: number;
}

export interface LinkResult {
  /** As the run ended. The delay is one way. */
  delayMs: number;
  queueLimit: { packets: number } | { bytes: number };
  /** The mean. */
  capacityBitrate: number;
  /** What the link sent, including what was then lost on it. */
  throughputBitrate: number;
  utilization: number;
  /** Of the packets offered: those dropped by the queue or policer, and those lost for any cause, drops included. */
  dropRate: number;
  lossRate: number;
  /** The mean run of packets lost one after another on the wire. */
  meanLossBurstPackets?: number;
  /** The wait before a packet's transmission begins. */
  meanQueueDelayMs: number;
  queueDelayMs: Distribution;
  series?: LinkSeries;
}

export interface LinkSeries {
  capacityBitrate: number[];
  throughputBitrate: number[];
  queueDelayMs: number[];
  lossRate: number[];
}

/** Rates are over the part of the measured time in which the flow ran. */
export interface FlowResult {
  name: string;
  kind: 'session' | 'tcp' | 'web' | 'constant';
  /** The first controller's name, the TCP variant, or "constant". */
  algorithm: string;
  /** Its entry in the scenario's `flows`. */
  group: number;
  direction: 'forward' | 'reverse';
  startMs: number;
  stopMs: number;
  /** Its round trip with empty queues, as the run began. */
  baseRttMs: number;
  /** As the sender measured it. */
  meanRttMs?: number;
  /** A full packet on the wire. */
  packetBytes: number;
  /** Of TCP. */
  packetsPerAck?: number;
  packetsSent: number;
  packetsLost: number;
  /** Wire bytes that left the sender. */
  sendBitrate: number;
  /** Wire bytes that arrived, duplicates left out. */
  throughputBitrate: number;
  /** Payload handed to the receiving application. */
  goodputBitrate: number;
  /** Of the packets sent, before any repair. */
  lossRate: number;
  /** Losses within one round trip of the first are one event. The times are those of the first 1,000. */
  lossEvents: number;
  lossEventTimesMs: number[];
  /** Wire bytes that the receiver sent back. */
  feedbackBytes: number;
  feedbackBitrate: number;
  /** Of a session's `sendBitrate`: packets with no payload, sent to test the path. */
  paddingBitrate?: number;
  /** Its packets' waits, summed over the links. */
  queueDelayMs: Distribution;
  /** Standard deviation over mean of the bytes sent in each `covInterval`. */
  sendCov?: number;
  /** The same, of a session's `targetBitrate`. */
  targetCov?: number;
  meanTargetBitrate?: number;
  /** From its start until it first carries 90% of its `throughputBitrate` over a second. */
  riseMs?: number;
  /** Retransmission timeouts, or times that a session's feedback was overdue. */
  timeouts: number;
  /** Of video sources, and of audio sources. */
  frames?: FrameResult;
  audioFrames?: FrameResult;
  /** Of video sources: what the viewer saw, and what the encoder was told. */
  video?: VideoResult;
  /** Of a list of sources: the `goodputBitrate` of each. */
  sourceBitrates?: number[];
  /** Where the controller's receiver half ran, if it has one: 'local' is at the sender. */
  receiverHalf?: 'local' | 'peer';
  /** Of a transfer, or of the connections of a web flow: from start to the last byte's arrival. */
  transfers?: { completed: number; durationMs: Distribution };
  /** With QUIC underneath: what its hidden queue did at the sender. */
  quic?: { queueDelayMs: Distribution; droppedPackets: number };
  /** The controller's own figures as the flow ended. */
  figures: Record<string, number>;
  series?: FlowSeries;
}

export interface FrameResult {
  /** Frames captured early enough for their deadline to fall within the run, skipped ones included. */
  captured: number;
  /** Arrived whole, and so did every frame that they depend on. */
  delivered: number;
  onTime: number;
  onTimeShare: number;
  /** Payload of the frames that were on time. */
  onTimeBitrate: number;
  /** From capture to arrival, of those delivered. */
  delayMs: Distribution;
}

/** Time in which a source is muted is left out. */
export interface VideoResult {
  /** The share of time in gaps between pictures that are over three frame intervals, and over one plus 150 ms. */
  frozenShare: number;
  /** From each frame's capture until it or a later one can be shown, so that skipped and lost frames count. */
  screenDelayMs?: Distribution;
  /** The same, of key frames alone. A shared screen's slides are key frames. */
  keyFrameDelayMs?: Distribution;
  /** Not encoded, on the encoder policy's advice. */
  skippedFrames: number;
  keyFrames: number;
  /** The rate that the encoder was told, sampled at each frame: its mean, and its standard deviation over that. */
  encoderBitrate: number;
  encoderCov?: number;
  /** How many times that rate changed. */
  encoderChanges: number;
}

/** Null where there is nothing to report. */
export interface FlowSeries {
  sendBitrate: number[];
  throughputBitrate: number[];
  lossRate: number[];
  targetBitrate: (number | null)[];
  /** What its video encoders were last told. */
  encoderBitrate: (number | null)[];
  rttMs: (number | null)[];
  /** The longest of the video frames that arrived in the interval. */
  frameDelayMs: (number | null)[];
  /** The controller's own figures, by name. */
  figures: Record<string, (number | null)[]>;
}
