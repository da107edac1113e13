import { mean } from '@paceline/core';
import {
  correctForPackets,
  type FecPath,
  fecThroughput,
  lossIntervalStatistics,
  rateBoundsUnderLimit,
  rateUnderMarkovArrivals,
  rateUnderMarkovPath,
  rateUnderPoissonLoss,
  rateUnderRandomLoss,
  tcpPacketRate,
} from '@paceline/models';
import type { FlowResult, LinkSpec, Scenario, SimulationResult, TcpFlowSpec } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import { codedLinkScenario, toUnitsPerSecond } from './fec.js';
import { signedPercent, THESIS, totalBitrate } from './runs.js';

const rttMs = 200;
const PACKET_BITS = 8000;
const TOLERANCE = 0.15;

/** A model, and a scenario that meets its assumptions. Rates are packets a second. */
interface Check {
  readonly name: string;
  scenario(seconds: number): Scenario;
  /** The share of the usual length that it needs, where that is not all. */
  readonly length?: number;
  readonly packetBits?: number;
  /** One rate, or the least and the most. Only the estimator looks at the flow. */
  predict(flow: FlowResult): readonly number[];
}

const openPath =
  (loss: LinkSpec['loss'], flow: Partial<TcpFlowSpec> = {}) =>
  (seconds: number): Scenario => ({
    duration: `${seconds + 20}s`,
    warmup: '20s',
    link: { bitrate: '1Gbps', delay: `${rttMs / 2}ms`, queue: { packets: 10_000 }, loss },
    flows: [{ tcp: 'sack', packetBytes: PACKET_BITS / 8, slowStartThresholdPackets: 20, ...flow }],
  });

const poisson = (seconds: number): LinkSpec['loss'] => ({ step: `${seconds}s`, goodToBad: 1, badToGood: 0 });

const inPackets = (packetsPerSecond: number): number => correctForPackets({ rttMs, packetsPerSecond });

function coded(name: string, code: Partial<FecPath>, redundantUnits: number): Check {
  const path = { rttMs: 560, linkUnitsPerSecond: 12_000, dataUnits: 20, unitLossRate: 0.01, ...code };
  return {
    name,
    scenario: (seconds) => codedLinkScenario(path, redundantUnits, seconds),
    length: 1 / (path.flows ?? 1),
    packetBits: path.dataUnits / toUnitsPerSecond(1),
    predict: () => [fecThroughput({ ...path, redundantUnits }).unitsPerSecond / path.dataUnits],
  };
}

const CHECKS: readonly Check[] = [
  {
    name: 'Eq. 5.11, 3.1 and 3.2, with every 500th packet lost and delayed ACKs',
    scenario: openPath({ every: 500 }, { delayedAcks: true }),
    length: 0.1,
    predict: () => [tcpPacketRate({ rttMs, lossEventRate: 1 / 500, packetsPerAck: 2 })],
  },
  {
    name: "Eq. 5.11, 3.1 and 3.2, from the flow's own clustered loss events",
    scenario: openPath({ step: '1.5s', goodToBad: 0.3, badToGood: 0.3 }),
    length: 0.3,
    predict: ({ lossEvents, packetsSent, lossEventTimesMs: lossTimesMs }) => [
      tcpPacketRate({ rttMs, lossEventRate: lossEvents / packetsSent, ...lossIntervalStatistics({ lossTimesMs }) }),
    ],
  },
  {
    name: 'Random loss of 0.3% of packets',
    scenario: openPath(0.003),
    length: 0.5,
    predict: () => [inPackets(rateUnderRandomLoss({ rttMs, lossEventRate: 0.003 }).meanPacketsPerSecond)],
  },
  {
    name: 'Theorem 4.4, with a step every 2 s',
    scenario: openPath({ step: '2s', spacing: 'even', goodToBad: 0.3, badToGood: 0.2, lossWhenGood: 0.3 }),
    predict(): number[] {
      const path = { rttMs, meanStepMs: 2000, stepVariance: 0, goodToBad: 0.3, badToGood: 0.2, lossWhenGood: 0.3 };
      return [inPackets(rateUnderMarkovPath(path).meanPacketsPerSecond)];
    },
  },
  {
    name: 'Eq. 5.19, with two states',
    scenario: openPath({ step: '2s', goodToBad: 0.4, badToGood: 0.2 }),
    predict(): number[] {
      const quietMovesPerSecond = [
        [0, 0.2],
        [0, 0],
      ];
      const lossMovesPerSecond = [
        [0, 0],
        [0.1, 0.4],
      ];
      return [
        inPackets(rateUnderMarkovArrivals({ rttMs, quietMovesPerSecond, lossMovesPerSecond }).meanPacketsPerSecond),
      ];
    },
  },
  {
    name: 'Eq. 6.9, with Poisson losses and a limit of 30 packets',
    scenario: openPath(poisson(4), { maxWindowPackets: 30 }),
    length: 0.5,
    predict: () => [
      inPackets(rateUnderPoissonLoss({ rttMs, lossEventsPerSecond: 0.25, maxWindowPackets: 30 }).meanPacketsPerSecond),
    ],
  },
  {
    name: 'Eq. 5.25 and 5.26, with Poisson losses and a limit of 60 packets',
    scenario: openPath(poisson(4), { maxWindowPackets: 60 }),
    length: 0.5,
    predict: () =>
      Object.values(rateBoundsUnderLimit({ rttMs, lossEventsPerSecond: 0.25, maxWindowPackets: 60 })).map(inPackets),
  },
  coded('Eq. 9.3, with 2 redundant units in 22 and bursts of 2', { unitLossRate: 0.001, meanBurstUnits: 2 }, 2),
  coded('Eq. 9.6, with 2 redundant units in 22 and 4 flows', { flows: 4 }, 2),
];

function judge(check: Check, results: readonly SimulationResult[]): Finding & { point: [number, number] } {
  const measured = mean(results.map(totalBitrate)) / (check.packetBits ?? PACKET_BITS);
  const predictions = results.map((result) => check.predict(result.flows[0] as FlowResult));
  const least = mean(predictions.map((rates) => Math.min(...rates)));
  const most = mean(predictions.map((rates) => Math.max(...rates)));
  const nearest = Math.min(Math.max(measured, least), most);
  const predicted = least === most ? least.toFixed(0) : `${least.toFixed(0)} to ${most.toFixed(0)}`;
  return {
    claim: `${check.name}: ${predicted} packets/s`,
    measured: `${measured.toFixed(0)} (${nearest === measured ? 'between them' : signedPercent(measured / nearest)})`,
    holds: Math.abs(measured / nearest - 1) <= TOLERANCE,
    point: [(least + most) / 2, measured],
  };
}

function run(effort: Effort): Outcome {
  const runSeeds = createRunner(effort, CHECKS.length);
  const seconds = effort.quick ? 2000 : 6000;
  const judged = CHECKS.map((check) => judge(check, runSeeds(check.scenario(seconds * (check.length ?? 1)))));
  const points = judged.map(({ point }) => point);
  const series = [
    { name: 'simulated', points },
    { name: 'predicted', points: points.map(([rate]) => [rate, rate] as const) },
  ];
  const axes = { xLabel: 'Predicted (packets/s)', yLabel: 'Packets/s' };
  return {
    findings: judged.map(({ point: _, ...finding }) => finding),
    charts: [{ title: 'The simulator against the models', ...axes, kind: 'scatter', series }],
  };
}

export const agreement: Reproduction = {
  name: 'barakat-models',
  title: 'The throughput models against the packet simulator',
  source: `${THESIS}, chapters 3 to 6 and 9`,
  method:
    'SACK TCP on paths that meet the assumptions of the models: queues stay empty, and windows are large enough to ' +
    'make timeouts rare. Fluid rates are corrected by eq. 3.2, but for those of chapter 9. A prediction holds if ' +
    'the simulator is within 15% of it.',
  run,
};
