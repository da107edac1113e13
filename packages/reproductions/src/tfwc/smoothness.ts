import { mean } from '@paceline/core';
import type { FlowResult, SimulationResult } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import { dumbbell, flowsOf, meanOf, REPORT } from './dumbbell.js';

const FLOWS = 6;
const STEP_MS = 100;
const SCALE_MS = 500;
const SCALES_MS = [200, SCALE_MS, 1000, 2000, 5000];
const MUCH_SMOOTHER = 2 / 3;
const AS_SMOOTH = 1.25;

/** In each `scaleMs` after the warm-up. */
function sendRates({ series }: FlowResult, warmupMs: number, scaleMs: number): number[] {
  const steps = series?.sendBitrate.slice(warmupMs / STEP_MS) ?? [];
  const size = scaleMs / STEP_MS;
  return Array.from({ length: Math.floor(steps.length / size) }, (_, index) =>
    mean(steps.slice(index * size, (index + 1) * size)),
  );
}

function cov(rates: readonly number[]): number {
  const meanRate = mean(rates);
  return Math.sqrt(mean(rates.map((rate) => (rate - meanRate) ** 2))) / meanRate;
}

const covOf = (results: readonly SimulationResult[], group: number, scaleMs = SCALE_MS): number =>
  meanOf(results, group, (flow) => cov(sendRates(flow, (results[0] as SimulationResult).warmupMs, scaleMs)));

/** In the order of the scenario's flows. */
const NAMES = ['TCP', 'TFRC', 'TFWC'];
const [TCP, TFRC, TFWC] = [0, 1, 2];

function run(effort: Effort): Outcome {
  const runSeeds = createRunner(effort, 2);
  // No shorter when quick: the smooth flows drift slowly, and a short run would measure chance.
  const measure = (red: boolean): SimulationResult[] =>
    runSeeds({
      ...dumbbell({ megabits: 15, seconds: 80, queuePackets: 150, delayMs: 38, red }, [
        { tcp: 'sack', count: FLOWS },
        { controller: 'tfrc', count: FLOWS },
        { controller: 'tfwc', count: FLOWS },
      ]),
      series: `${STEP_MS}ms`,
    });
  const [dropTail, red] = [measure(false), measure(true)];
  const compare = (claim: string, group: number, other: number, mostRatio: number): Finding => {
    const pair = (results: readonly SimulationResult[]): string =>
      `${covOf(results, group).toFixed(2)} against ${covOf(results, other).toFixed(2)}`;
    return {
      claim: `${claim} (taken as a CoV under ${mostRatio.toFixed(2)} times ${NAMES[other]}'s)`,
      measured: `${pair(dropTail)} with drop-tail, ${pair(red)} with RED`,
      holds: [dropTail, red].every((results) => covOf(results, group) < mostRatio * covOf(results, other)),
    };
  };
  const first = red[0] as SimulationResult;

  return {
    findings: [
      compare('TFRC is much smoother than TCP', TFRC, TCP, MUCH_SMOOTHER),
      compare('TFWC is much smoother than TCP', TFWC, TCP, MUCH_SMOOTHER),
      compare("TFWC keeps TFRC's smoothness", TFWC, TFRC, AS_SMOOTH),
    ],
    charts: [
      {
        title: 'Variation against the time scale, with RED',
        xLabel: 'Time scale (s)',
        yLabel: 'CoV',
        logX: true,
        kind: 'line',
        series: NAMES.map((name, group) => ({
          name,
          points: SCALES_MS.map((scaleMs) => [scaleMs / 1000, covOf(red, group, scaleMs)] as const),
        })),
      },
      {
        title: 'One flow of each, with RED',
        xLabel: 'Time (s)',
        yLabel: 'kbit/s',
        kind: 'line',
        series: NAMES.map((name, group) => ({
          name,
          points: sendRates(flowsOf(first, group)[0] as FlowResult, first.warmupMs, SCALE_MS).map(
            (rate, index) => [(first.warmupMs + (index + 1) * SCALE_MS) / 1000, rate / 1000] as const,
          ),
        })),
      },
    ],
  };
}

export const smoothness: Reproduction = {
  name: 'tfwc-smoothness',
  title: "Smoothness against TCP's",
  source: `${REPORT}, 3.1 and 3.2.1`,
  method:
    'The report claims this without a figure. Six flows each of SACK, TFRC and TFWC share 15 Mbit/s with round trips ' +
    'of about 80 ms and a queue of 150 packets, for 80 s. CoV is the standard deviation over the mean of what a flow ' +
    'sends in each half second, averaged over the flows.',
  run,
};
