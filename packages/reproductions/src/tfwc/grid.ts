import { clamp, mean } from '@paceline/core';
import type { FlowSpec, Scenario, SimulationResult } from '@paceline/sim';
import type { Chart } from '../reproduction.js';
import { dumbbell, PACKET_BYTES, shareOf } from './dumbbell.js';

const MEAN_RTT_MS = 24.5;
const LEAST_QUEUE_PACKETS = 5;

export interface Place {
  readonly megabits: number;
  /** Of each kind. */
  readonly flows: number;
  readonly red: boolean;
}

export interface Cell extends Place {
  /** θ. */
  readonly share: number;
  /** What each flow would send in a round trip if all were equal. */
  readonly fairPackets: number;
}

const packetsIn = (megabits: number, spanMs: number): number => (1000 * megabits * spanMs) / (8 * PACKET_BYTES);

export function placesOf(quick: boolean): Place[] {
  const rates = quick ? [0.5, 6] : [0.1, 0.5, 1, 2, 5, 10, 20];
  const counts = quick ? [1, 4] : [1, 4, 16, 100];
  const queues = quick ? [true] : [false, true];
  return queues.flatMap((red) => rates.flatMap((megabits) => counts.map((flows) => ({ megabits, flows, red }))));
}

export function gridScenario({ megabits, flows, red }: Place, rival: FlowSpec, quick: boolean): Scenario {
  // A slow link needs longer for each flow to see its eight loss events.
  const seconds = clamp(120 / megabits, 24, 800) / (quick ? 3 : 1);
  const queuePackets = Math.max(Math.round(packetsIn(megabits, MEAN_RTT_MS)), LEAST_QUEUE_PACKETS);
  return dumbbell({ megabits, seconds, queuePackets, red }, [
    { tcp: 'sack', count: flows },
    { ...rival, count: flows },
    { tcp: 'sack', direction: 'reverse' },
  ]);
}

export function cellOf(place: Place, results: readonly SimulationResult[]): Cell {
  const queuesMs = results.flatMap(({ hops }) =>
    hops.map(({ forward, reverse }) => forward.meanQueueDelayMs + reverse.meanQueueDelayMs),
  );
  const pathPackets = 1 + packetsIn(place.megabits, MEAN_RTT_MS + mean(queuesMs));
  return { ...place, share: shareOf(results), fairPackets: pathPackets / (2 * place.flows) };
}

/** One for each kind of queue. */
export function gridCharts(rival: string, cells: readonly Cell[]): Chart[] {
  return [...new Set(cells.map(({ red }) => red))].map((red) => ({
    title: `TCP's share against ${rival}, ${red ? 'RED' : 'drop-tail'}`,
    xLabel: 'Mbit/s',
    yLabel: 'θ',
    logX: true,
    kind: 'line',
    series: [...new Set(cells.map(({ flows }) => flows))].map((flows) => ({
      name: `${flows} of each`,
      points: cells
        .filter((cell) => cell.red === red && cell.flows === flows)
        .map(({ megabits, share }) => [megabits, share] as const),
    })),
  }));
}
