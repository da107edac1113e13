/** What the models need to know of a flow's path. */
export interface Path {
  /** With empty queues. */
  readonly baseRttMs: number;
  readonly linkBitrate: number;
  readonly queuePackets: number;
  readonly packetBytes: number;
  readonly packetsPerAck: number;
  /** How many flows share the link, this one included. */
  readonly flows: number;
  /** Losses that congestion does not cause. */
  readonly lossRate: number;
  /** Absent for independent losses. */
  readonly meanBurstPackets?: number;
  readonly run?: MeasuredFlow;
}

/** What one flow of a run met on that path. */
export interface MeasuredFlow {
  readonly name: string;
  readonly meanRttMs: number;
  readonly sentPackets: number;
  readonly lossEvents: number;
  /** Of the first of them. */
  readonly lossEventTimesMs: readonly number[];
  readonly throughputBitrate: number;
  /** What the link carried for the other flows. */
  readonly othersBitrate: number;
}

/** A link with no delay still has a round trip: the time to send a packet. */
export const SHORTEST_RTT_MS = 0.01;
export const MOST_LOSS_RATE = 0.99;

export const packetBits = (path: Path): number => 8 * path.packetBytes;

export const linkPacketsPerSecond = (path: Path): number => path.linkBitrate / packetBits(path);

/** A packet arrives between any two bursts, so heavy loss cannot come in shorter ones than this. */
export const shortestBurstPackets = (lossRate: number): number => Math.max(lossRate / (1 - lossRate), 1);
