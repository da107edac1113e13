import { bestAckFilterThreshold } from '@paceline/models';
import type { LinkSpec, Scenario, SimulationResult } from '@paceline/sim';
import type { Chart, Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { argMax, createSingleRunner, THESIS } from './runs.js';

const RTT_MS = 200;
const SAMPLE_MS = 100;
const SECONDS = 6;
const PACKET_BYTES = 1000;
const ACKS_PER_SECOND = 100e3 / (8 * 40);
const LARGE_QUEUE = { packets: 10_000 };
const CLAIMED = 30;
/** Steps of about three, as in the thesis's figures, and then the neighbours of the claimed best. */
const COARSE = [1, 3, 10, CLAIMED, 100, 500];
const THRESHOLDS = [...COARSE, 15, 20, 25, 35, 40, 50].sort((a, b) => a - b);

interface Transfer {
  /** Seconds, and the packets that had arrived by then. */
  readonly progress: readonly (readonly [number, number])[];
  readonly packets: number;
  readonly windowPackets: number;
}

const scenario = (queue: LinkSpec['queue']): Scenario => ({
  duration: `${SECONDS}s`,
  series: `${SAMPLE_MS}ms`,
  link: { bitrate: '10Mbps', delay: `${RTT_MS / 2}ms`, queue: LARGE_QUEUE, reverse: { bitrate: '100kbps', queue } },
  flows: [{ tcp: 'sack', packetBytes: PACKET_BYTES, initialWindowPackets: 1 }],
});

function toTransfer({ flows: [flow] }: SimulationResult): Transfer {
  let packets = 0;
  const progress = (flow?.series?.throughputBitrate ?? []).map((bitrate, index) => {
    packets += Math.round((bitrate * SAMPLE_MS) / (8000 * PACKET_BYTES));
    return [((index + 1) * SAMPLE_MS) / 1000, packets] as const;
  });
  return { progress, packets, windowPackets: flow?.figures.windowPackets ?? 0 };
}

const isNearClaim = (threshold: number): boolean => Math.abs(threshold / CLAIMED - 1) <= 0.2;

function judge(at: (threshold: number) => Transfer, delayed: Transfer, unfiltered: Transfer): Finding[] {
  const formula = bestAckFilterThreshold({ rttMs: RTT_MS, acksPerSecond: ACKS_PER_SECOND });
  const packets = (threshold: number): number => at(threshold).packets;
  const enough =
    THRESHOLDS.find((threshold) => at(threshold).windowPackets >= unfiltered.windowPackets - 1) ?? Infinity;
  const best = argMax(THRESHOLDS, packets);
  const behind = (100 * (1 - packets(CLAIMED) / packets(best))).toFixed(1);
  const standingCost = ((packets(50) - packets(100)) / 50).toFixed(1);
  return [
    {
      claim: `A threshold below about 30 slows the window's growth (eq. 8.1 gives ${formula.toFixed(0)}; taken as 24 to 36)`,
      measured: `it grows as fast as with no filter from a threshold of ${enough}`,
      holds: isNearClaim(enough),
    },
    {
      claim: `Of the thresholds ${COARSE.join(', ')}, 30 delivers the most`,
      measured: `${COARSE.map(packets).join(', ')} packets in ${SECONDS} s; ${unfiltered.packets} with no filter`,
      holds: argMax(COARSE, packets) === CLAIMED,
    },
    {
      claim: 'In steps of 5 too, the best threshold is about 30',
      measured: `the best is ${best}, and 30 delivers ${behind}% less`,
      holds: isNearClaim(best),
      explanation: isNearClaim(best)
        ? undefined
        : 'The claim is approximate. Eq. 8.1 gives the threshold at which the window stops gaining, ' +
          'but leaves out the cost of the ACKs that then stand in the queue. Just below 30, one ' +
          "more place saves one ACK in one round, which is worth the 4 packets that the link sends in an ACK's time. " +
          `Each place costs ${standingCost} packets (measured between 50 and 100), so the peak is flat and lies lower.`,
    },
    {
      claim: 'Delayed filtering, with no threshold to choose, does as well as the best one',
      measured: `${delayed.packets} packets against ${packets(best)}`,
      holds: delayed.packets >= packets(best),
    },
  ];
}

function run(effort: Effort): Outcome {
  const simulate = createSingleRunner(effort, THRESHOLDS.length + 2);
  const measure = (queue: LinkSpec['queue']): Transfer => toTransfer(simulate(scenario(queue)));
  const transfers = new Map(
    THRESHOLDS.map((one) => [one, measure({ type: 'ack-filter', threshold: one, ...LARGE_QUEUE })]),
  );
  const at = (threshold: number): Transfer => transfers.get(threshold) as Transfer;
  const delayed = measure({ type: 'delayed-ack-filter', window: `${RTT_MS}ms`, ...LARGE_QUEUE });

  const charts: Chart[] = [
    {
      title: `Packets delivered in ${SECONDS} s`,
      xLabel: 'Threshold (ACKs)',
      yLabel: 'Packets',
      logX: true,
      kind: 'line',
      series: [
        { name: 'static', points: THRESHOLDS.map((threshold) => [threshold, at(threshold).packets] as const) },
        { name: 'delayed', points: THRESHOLDS.map((one) => [one, delayed.packets] as const), style: 'dashed' },
      ],
    },
    {
      title: 'Packets delivered against time',
      xLabel: 'Time (s)',
      yLabel: 'Packets',
      kind: 'line',
      series: [
        ...[1, CLAIMED, 500].map((threshold) => ({ name: `threshold ${threshold}`, points: at(threshold).progress })),
        { name: 'delayed', points: delayed.progress, style: 'dashed' },
      ],
    },
  ];
  return { findings: judge(at, delayed, measure(LARGE_QUEUE)), charts };
}

export const ackFilter: Reproduction = {
  name: 'barakat-ack-filter',
  title: 'When to filter ACKs on a narrow return path',
  source: `${THESIS}, 8.1.4 and 8.2.2`,
  method:
    'One TCP in its first slow start, with 10 Mbit/s forward, 100 kbit/s back, a 200 ms round trip, 1,000-byte ' +
    'packets and an ACK for each. No queue overflows, so SACK behaves as Reno does. Nothing is random, so seeds ' +
    'make no difference.',
  run,
};
