import type { Series } from '@paceline/charts';
import { mean, sum } from '@paceline/core';
import type { FlowResult, FlowSpec, Scenario, SimulationResult } from '@paceline/sim';
import type { Effort, Finding } from '../reproduction.js';

export const REPORT = 'Choi, Design and Analysis for TCP-Friendly Window-based Congestion Control';

export const PACKET_BYTES = 1000;
const FAIR = [0.35, 0.65] as const;
export const FAIR_RANGE: string = FAIR.join(' to ');
/** The papers' "about 0.1", with room for noise. */
export const STARVED = 0.2;

export interface Dumbbell {
  readonly megabits: number;
  readonly seconds: number;
  /** As ns-2 counts: one more than can wait in a drop-tail queue. */
  readonly queuePackets: number;
  readonly red?: boolean;
  /** Of the bottleneck, one way. 10 unless given. */
  readonly delayMs?: number;
  /** Leaves out the jitter that keeps ack clocks from locking to the link's. */
  readonly exactTiming?: boolean;
}

/** The report's topology, in which access links add 1 to 8 ms to each flow's round trip. */
export function dumbbell(shape: Dumbbell, flows: readonly FlowSpec[]): Scenario {
  const { megabits, seconds, queuePackets, red, delayMs = 10, exactTiming } = shape;
  const packetMs = (8 * PACKET_BYTES) / (1000 * megabits);
  return {
    duration: `${seconds}s`,
    warmup: `${seconds / 4}s`,
    link: {
      bitrate: `${megabits}Mbps`,
      delay: `${delayMs}ms`,
      queue: red ? { type: 'red', bytes: queuePackets * PACKET_BYTES } : { packets: queuePackets - 1 },
      reverse: exactTiming ? undefined : { jitter: { max: `${packetMs}ms`, distribution: 'uniform' } },
    },
    flows: flows.map((flow) => ({
      packetBytes: PACKET_BYTES,
      rtt: { min: `${2 * delayMs + 1}ms`, max: `${2 * delayMs + 8}ms` },
      start: { min: '0s', max: '2s' },
      ...flow,
    })),
  };
}

export const flowsOf = (result: SimulationResult, group: number): FlowResult[] =>
  result.flows.filter((flow) => flow.group === group);

/** Over the flows of one entry of the scenario, and over the seeds. */
export const meanOf = (
  results: readonly SimulationResult[],
  group: number,
  figure: (flow: FlowResult) => number,
): number => mean(results.flatMap((result) => flowsOf(result, group).map(figure)));

/** θ: the first entry's part of what it and the second, which has as many flows, carried. */
export function shareOf(results: readonly SimulationResult[]): number {
  const carried = (group: number): number => meanOf(results, group, (flow) => flow.throughputBitrate);
  return carried(0) / (carried(0) + carried(1));
}

export const isFair = (share: number): boolean => share >= FAIR[0] && share <= FAIR[1];

export const describeRange = (values: readonly number[]): string =>
  `${Math.min(...values).toFixed(2)} to ${Math.max(...values).toFixed(2)}`;

export const finding = (claim: string, measured: string, holds: boolean, whyNot: string): Finding => ({
  claim,
  measured,
  holds,
  explanation: holds ? undefined : whyNot,
});

/** For a few flows in a short queue, where much hangs on the round trips that they happen to draw. */
export const withMoreSeeds = (effort: Effort): Effort => ({
  ...effort,
  seeds: effort.seeds.flatMap((seed) => (effort.quick ? [0, 1] : [0, 1, 2, 3]).map((draw) => 4 * seed + draw)),
});

export const secondBySecond = (result: SimulationResult, flows: readonly FlowResult[]): Series['points'] =>
  (result.timesMs ?? []).map((timeMs, index) => [
    timeMs / 1000,
    sum(flows.map(({ series }) => series?.throughputBitrate[index] ?? 0)) / 1000,
  ]);
