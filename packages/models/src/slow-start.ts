import { readPacketsPerAck, readRttSeconds } from './aimd.js';
import { nonNegative, onlyKeys, positive } from './checks.js';

interface SlowStart {
  /** T: the round trip with empty queues. */
  readonly rttMs: number;
  /** d: the packets acknowledged for each that the window gains. 2 with delayed ACKs; 1 without, or with Byte Counting. */
  readonly packetsPerAck?: number;
}

export interface OverflowOptions extends SlowStart {
  readonly linkPacketsPerSecond: number;
  readonly queuePackets: number;
  /** N: what other flows have in flight. 0 unless given. */
  readonly otherPackets?: number;
}

export interface AckFilterOptions extends SlowStart {
  /** What the return path carries. */
  readonly acksPerSecond: number;
}

/** Eq. 7.4 and 7.5: the least window at which unpaced slow start overflows a queue. A threshold below it is safe. */
export function overflowWindowPackets(options: OverflowOptions): number {
  const keys = ['rttMs', 'packetsPerAck', 'linkPacketsPerSecond', 'queuePackets', 'otherPackets'];
  onlyKeys('overflowWindowPackets', options, keys);
  const { queuePackets, otherPackets = 0 } = options;
  const pathPackets = positive('linkPacketsPerSecond', options.linkPacketsPerSecond) * readRttSeconds(options.rttMs);
  const freePackets = pathPackets - nonNegative('otherPackets', otherPackets);
  const burstPackets = nonNegative('queuePackets', queuePackets) * readPacketsPerAck(options.packetsPerAck);
  return Math.max(queuePackets + Math.min(freePackets, burstPackets), 0);
}

/** Eq. 8.1: how many of a flow's ACKs to queue before filtering, so that slow start fills the return path first. */
export function bestAckFilterThreshold(options: AckFilterOptions): number {
  onlyKeys('bestAckFilterThreshold', options, ['rttMs', 'packetsPerAck', 'acksPerSecond']);
  const pathAcks = positive('acksPerSecond', options.acksPerSecond) * readRttSeconds(options.rttMs);
  return pathAcks / (readPacketsPerAck(options.packetsPerAck) + 1);
}
