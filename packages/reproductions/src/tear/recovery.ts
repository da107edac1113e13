import { mean } from '@paceline/core';
import type { SimulationResult } from '@paceline/sim';
import type { Chart, Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, percent } from '../runs.js';
import { INTERNET_BITRATE, internetLink, kbps, RATE_AXES, rateSeries, THESIS, tcpFlow, tearFlow } from './paths.js';

const LEAVE_S = 75;
const END_S = 225;
const REGAINED = 0.9;
const SPAN_S = 5;

const carried = ({ link }: SimulationResult, fromS: number, toS: number): number =>
  mean(link.series?.throughputBitrate.slice(fromS, toS) ?? []) / link.capacityBitrate;

function secondsToRegain(result: SimulationResult): number {
  // The first span still holds the rivals' queue.
  for (let atS = LEAVE_S + SPAN_S; atS + SPAN_S <= END_S; atS++) {
    if (carried(result, atS, atS + SPAN_S) >= REGAINED) return atS + SPAN_S - LEAVE_S;
  }
  return Infinity;
}

function findingOf(bitrate: number, results: readonly SimulationResult[]): Finding {
  const slowestS = Math.max(...results.map(secondsToRegain));
  const settled = mean(results.map((result) => carried(result, END_S - 50, END_S)));
  return {
    claim: `${kbps(bitrate)} kbit/s: when 4 TCP flows leave, 4 TEAR flows take up the link, though slowly`,
    measured: `90% of it within ${slowestS} s on every seed, and ${percent(settled)} over the last 50 s`,
    holds: Number.isFinite(slowestS) && settled >= REGAINED,
  };
}

const chartOf = (bitrate: number, results: readonly SimulationResult[]): Chart => ({
  title: `One TEAR flow of four on ${kbps(bitrate)} kbit/s, as its rivals leave`,
  ...RATE_AXES,
  series: [
    rateSeries('TEAR', results),
    {
      name: 'fair share',
      style: 'dashed',
      points: [
        [0, bitrate / 8000],
        [LEAVE_S, bitrate / 8000],
        [LEAVE_S, bitrate / 4000],
        [END_S, bitrate / 4000],
      ],
    },
  ],
});

function run(effort: Effort): Outcome {
  const bitrates = effort.quick ? [INTERNET_BITRATE] : [INTERNET_BITRATE, 10 * INTERNET_BITRATE];
  const runSeeds = createRunner(effort, bitrates.length);
  const runs = bitrates.map((bitrate) => ({
    bitrate,
    results: runSeeds({
      duration: `${END_S}s`,
      series: '1s',
      link: internetLink(bitrate),
      flows: [
        { ...tearFlow(), count: 4, start: { min: '0s', max: '2s' } },
        { ...tcpFlow(bitrate), count: 4, start: { min: '0s', max: '2s' }, stop: `${LEAVE_S}s` },
      ],
    }),
  }));
  return {
    findings: runs.map(({ bitrate, results }) => findingOf(bitrate, results)),
    charts: runs.map(({ bitrate, results }) => chartOf(bitrate, results)),
  };
}

export const recovery: Reproduction = {
  name: 'tear-recovery',
  title: 'TEAR regains the link when its rivals leave',
  source: `${THESIS}, 4.5`,
  method: 'The links of tear-fairness. The TCP flows stop at 75 s. Use of the link is taken over spans of 5 s.',
  run,
};
