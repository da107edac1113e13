import { sum } from '@paceline/core';
import type { LinkStats } from '@paceline/sim';

/** One direction of an emulated link, over some span of time. */
export interface SpanFigures {
  readonly packets: number;
  readonly capacityBitrate: number;
  readonly throughputBitrate: number;
  readonly lossRate: number;
  readonly meanQueueDelayMs: number;
}

type Counter = {
  [Key in keyof LinkStats]: LinkStats[Key] extends number ? Key : never;
}[keyof LinkStats];

/** The counters of each link in series, in the order that packets meet them. */
export type Counters = readonly LinkStats[];

/** Links in series count as one: the narrowest's capacity, the last one's throughput, and all of their losses and waits. */
export function figuresBetween(before: Counters, after: Counters, spanMs: number): SpanFigures {
  const gains = (key: Counter): number[] => after.map((stats, hop) => stats[key] - (before[hop]?.[key] ?? 0));
  const bitrate = (bytes = 0): number => (8000 * bytes) / spanMs;
  const [packets = 0] = gains('offeredPackets');
  const sent = gains('sentPackets');
  const lost = sum([...gains('droppedPackets'), ...gains('lostPackets')]);
  return {
    packets,
    capacityBitrate: bitrate(Math.min(...gains('capacityBytes'))),
    throughputBitrate: bitrate(gains('sentBytes').at(-1)),
    lossRate: Math.min(lost / Math.max(packets, 1), 1),
    meanQueueDelayMs: sum(gains('totalQueueDelayMs').map((waitedMs, hop) => waitedMs / (sent[hop] || 1))),
  };
}
