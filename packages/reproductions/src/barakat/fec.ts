import { mean } from '@paceline/core';
import { bestFec, type FecOutcome, type FecPath, fecThroughput } from '@paceline/models';
import type { Scenario } from '@paceline/sim';
import type { Chart, Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import { argMax, signedPercent, THESIS, totalBitrate } from './runs.js';

const CELL_BITS = 8 * 53;
const LINK = { rttMs: 560, linkUnitsPerSecond: 3000, unitLossRate: 0.01 };
const REDUNDANCIES = [0, 1, 2, 3, 4, 5];
const CASES = [
  { dataUnits: 20, flows: 1 },
  { dataUnits: 10, flows: 1 },
  { dataUnits: 30, flows: 1 },
  { dataUnits: 10, flows: 5 },
] as const;
/** Above this, the timeouts that eq. 9.3 leaves out begin to count. */
const RARE_BLOCK_LOSS = 0.01;

interface Curve {
  readonly name: string;
  readonly path: FecPath;
  readonly points: readonly { readonly model: FecOutcome; readonly unitsPerSecond: number }[];
}

/** The thesis's link of ATM cells, with a TCP packet to a block. */
export const codedLinkScenario = (path: FecPath, redundantUnits: number, seconds: number): Scenario => ({
  duration: `${seconds + 100}s`,
  warmup: '100s',
  link: {
    bitrate: `${path.linkUnitsPerSecond * CELL_BITS}bps`,
    delay: `${path.rttMs / 2}ms`,
    queue: { packets: 100 },
    loss: { rate: path.unitLossRate, burst: path.meanBurstUnits },
    fec: { dataUnits: path.dataUnits, redundantUnits },
  },
  flows: [{ tcp: 'sack', count: path.flows, packetBytes: (path.dataUnits * CELL_BITS) / 8 }],
});

export const toUnitsPerSecond = (bitrate: number): number => bitrate / CELL_BITS;

function peakFinding({ name, path, points }: Curve): Finding {
  const predicted = bestFec(path);
  const peak = argMax(points, (point) => point.unitsPerSecond);
  const describe = (redundantUnits: number, rate: number): string =>
    `${redundantUnits} redundant cells, with ${Math.round(rate)} cells/s`;
  const holds = peak.model.redundantUnits === predicted.redundantUnits;
  const atPredicted = points[predicted.redundantUnits]?.unitsPerSecond ?? Number.NaN;
  return {
    claim: `${name}: throughput peaks where eq. 9.4 says, at ${describe(predicted.redundantUnits, predicted.unitsPerSecond)}`,
    measured: describe(peak.model.redundantUnits, peak.unitsPerSecond),
    holds,
    explanation: holds
      ? undefined
      : `The claim is approximate, as 9.3.3 grants: eq. 9.3 takes the link to be full once the mean demand reaches ` +
        `its rate, but the saw-tooth still dips below it there. The predicted code gives ${Math.round(atPredicted)} ` +
        `cells/s: ${signedPercent(atPredicted / predicted.unitsPerSecond)} from the model, and ` +
        `${(100 * (1 - atPredicted / peak.unitsPerSecond)).toFixed(1)}% under the peak.`,
  };
}

function matchFinding(curves: readonly Curve[]): Finding {
  const points = curves.flatMap((curve) => curve.points);
  const ratios = (isRare: boolean): number[] =>
    points
      .filter(({ model }) => model.blockLoss < RARE_BLOCK_LOSS === isRare)
      .map(({ model, unitsPerSecond }) => unitsPerSecond / model.unitsPerSecond);
  const range = (values: number[]): string =>
    `${signedPercent(Math.min(...values))} to ${signedPercent(Math.max(...values))}`;
  return {
    claim: 'Throughput follows eq. 9.3 (to 15%) but for timeouts, which come when over 1% of blocks are lost',
    measured: `${range(ratios(true))} from the model below that loss, and ${range(ratios(false))} above it`,
    holds: ratios(true).every((ratio) => Math.abs(ratio - 1) <= 0.15),
  };
}

const chartOf = ({ name, points }: Curve): Chart => ({
  title: `Throughput against FEC: ${name}`,
  xLabel: 'Redundant cells in a block',
  yLabel: 'Cells/s',
  kind: 'line',
  series: [
    { name: 'simulated', points: points.map((point) => [point.model.redundantUnits, point.unitsPerSecond]) },
    {
      name: 'eq. 9.3',
      points: points.map(({ model }) => [model.redundantUnits, model.unitsPerSecond]),
      style: 'dashed',
    },
  ],
});

function run(effort: Effort): Outcome {
  const cases = effort.quick ? CASES.slice(0, 1) : CASES;
  const runSeeds = createRunner(effort, cases.length * REDUNDANCIES.length);
  const curves = cases.map(({ dataUnits, flows }): Curve => {
    const path = { ...LINK, dataUnits, flows };
    const points = REDUNDANCIES.map((redundantUnits) => {
      const results = runSeeds(codedLinkScenario(path, redundantUnits, 1000));
      const model = fecThroughput({ ...path, redundantUnits });
      return { model, unitsPerSecond: toUnitsPerSecond(mean(results.map(totalBitrate))) };
    });
    return { name: `K = ${dataUnits}${flows > 1 ? `, ${flows} flows` : ''}`, path, points };
  });
  return { findings: [...curves.map(peakFinding), matchFinding(curves)], charts: curves.map(chartOf) };
}

export const fec: Reproduction = {
  name: 'barakat-fec',
  title: 'How much FEC a noisy link needs',
  source: `${THESIS}, 9.3.3 and 9.3.5`,
  method:
    'TCP over a link of 3,000 cells of 53 bytes a second that loses 1% of them, with a 560 ms round trip and a queue ' +
    'of 100 packets, for 1,000 s. A packet is one block of K cells, sent with up to 5 redundant ones. The TCP is ' +
    "SACK, where the thesis's is Reno.",
  run,
};
