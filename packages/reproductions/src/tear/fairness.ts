import { mean } from '@paceline/core';
import type { FlowResult, SimulationResult } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import {
  INTERNET_BITRATE,
  internetLink,
  kbps,
  meanOf,
  RATE_AXES,
  rateSeries,
  THESIS,
  tcpFlow,
  tearFlow,
  throughputOf,
} from './paths.js';

const WARMUP_S = 50;
const MIXES = [
  { tears: 1, tcps: 1 },
  { tears: 1, tcps: 2 },
  { tears: 1, tcps: 3 },
  { tears: 1, tcps: 4 },
  { tears: 4, tcps: 4 },
] as const;
const FAIR_WITHIN = 0.25;

interface Contest {
  readonly tears: number;
  readonly tcps: number;
  readonly results: readonly SimulationResult[];
}

/** The mean change from one interval to the next, over the mean rate. Unlike the CoV, it ignores slow drift. */
function roughness({ series, sendBitrate }: FlowResult): number {
  const rates = series?.sendBitrate.slice(WARMUP_S) ?? [];
  return mean(rates.slice(1).map((rate, index) => Math.abs(rate - (rates[index] as number)))) / sendBitrate;
}

const list = (values: readonly number[]): string => values.map((value) => value.toFixed(2)).join(', ');

function findingsOf(bitrate: number, contests: readonly Contest[]): Finding[] {
  const where = `${kbps(bitrate)} kbit/s, TEAR:TCP flows ${contests.map((one) => `${one.tears}:${one.tcps}`).join(', ')}`;
  const overTcp = (figure: (flow: FlowResult) => number | undefined): number[] =>
    contests.map(({ results }) => meanOf(results, 'session', figure) / meanOf(results, 'tcp', figure));
  const shares = contests.map(
    ({ tears, tcps, results }) => (throughputOf(results, 'session') * (tears + tcps)) / bitrate,
  );
  const covs = overTcp((flow) => flow.sendCov);
  const isSmooth = covs.every((ratio) => ratio < 0.5);
  return [
    {
      claim: `${where}: TEAR gets close to a fair share (within 25%)`,
      measured: `${list(shares)} of it`,
      holds: shares.every((share) => Math.abs(share - 1) <= FAIR_WITHIN),
    },
    {
      claim: `${where}: its rate has under half of TCP's CoV`,
      measured: `${list(covs)} of TCP's`,
      holds: isSmooth,
      explanation: isSmooth
        ? undefined
        : 'The claim is too strong for this measure. An average of eight epochs takes out the sawtooth, but drifts ' +
          "with the luck of the losses, and the CoV of a whole run counts that drift; a full queue also evens TCP's " +
          `rate out. From one second to the next, TEAR's rate changes ${list(overTcp(roughness))} as much as TCP's.`,
    },
  ];
}

function run(effort: Effort): Outcome {
  const bitrates = effort.quick ? [INTERNET_BITRATE] : [INTERNET_BITRATE, 10 * INTERNET_BITRATE];
  const runSeeds = createRunner(effort, bitrates.length * MIXES.length);
  const paths = bitrates.map((bitrate) => ({
    bitrate,
    contests: MIXES.map(({ tears, tcps }) => ({
      tears,
      tcps,
      results: runSeeds({
        duration: '300s',
        warmup: `${WARMUP_S}s`,
        series: '1s',
        link: internetLink(bitrate),
        flows: [
          { ...tearFlow(), count: tears },
          { ...tcpFlow(bitrate), count: tcps, start: { min: '0s', max: '2s' } },
        ],
      }),
    })),
  }));
  return {
    findings: paths.flatMap(({ bitrate, contests }) => findingsOf(bitrate, contests)),
    charts: paths.map(({ bitrate, contests }) => {
      const results = contests[1]?.results ?? [];
      const series = [rateSeries('TCP', results, -1), rateSeries('TEAR', results)];
      return { title: `TEAR and one of its two TCP rivals on ${kbps(bitrate)} kbit/s`, ...RATE_AXES, series };
    }),
  };
}

export const fairness: Reproduction = {
  name: 'tear-fairness',
  title: 'TEAR shares a link with TCP, and is smoother',
  source: `${THESIS}, 4.3 and 4.4`,
  method:
    'The thesis measured a real path that gave about 280 kbit/s. Here a link of that rate, and one ten times as ' +
    'fast, has a 200 ms round trip and a drop-tail queue of 300 ms, with 576-byte packets and SACK TCP. Runs last ' +
    '300 s, less 50 s of warm-up. The CoV is of the bytes sent in each 500 ms.',
  run,
};
