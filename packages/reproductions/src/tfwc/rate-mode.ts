import { tfwc } from '@paceline/controllers';
import { mean } from '@paceline/core';
import type { Scenario, SimulationResult } from '@paceline/sim';
import type { Effort, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, percent } from '../runs.js';
import { dumbbell, finding, flowsOf, meanOf, REPORT, secondBySecond, shareOf, withMoreSeeds } from './dumbbell.js';

const MEGABITS = 1.5;
const CROWD = 16;
/** A tenth of a fair share. */
const NEAR_ZERO_KILOBITS = (1000 * MEGABITS) / 3 / 10;

const trio = (rateMode: boolean, seconds: number): Scenario => ({
  ...dumbbell({ megabits: MEGABITS, seconds, queuePackets: 5 }, [
    { tcp: 'sack' },
    { controller: tfwc({ rateMode }) },
    { controller: 'tfrc' },
  ]),
  series: '1s',
});

const crowd = (rateMode: boolean, seconds: number): Scenario =>
  dumbbell({ megabits: MEGABITS, seconds, queuePackets: 5 }, [
    { tcp: 'sack', count: CROWD },
    { controller: tfwc({ rateMode }), count: CROWD },
  ]);

const kilobitsOf = (results: readonly SimulationResult[]): number =>
  Math.round(meanOf(results, 1, (flow) => flow.throughputBitrate) / 1000);

const timedShare = (results: readonly SimulationResult[]): number =>
  meanOf(results, 1, ({ series }) => mean((series?.figures.rateMode ?? []).map((mode) => mode ?? 0)));

function stalledPercent(results: readonly SimulationResult[]): number {
  const seconds = results.flatMap((result) =>
    secondBySecond(result, flowsOf(result, 1)).filter(([second]) => 1000 * second > result.warmupMs),
  );
  return mean(seconds.map(([, kilobits]) => (kilobits < NEAR_ZERO_KILOBITS ? 100 : 0)));
}

function run(effort: Effort): Outcome {
  const seconds = effort.quick ? 30 : 200;
  const runSeeds = createRunner(withMoreSeeds(effort), 4);
  const [on, off] = [runSeeds(trio(true, seconds)), runSeeds(trio(false, seconds))];
  const crowdShare = (rateMode: boolean): number => shareOf(runSeeds(crowd(rateMode, seconds / 2)));
  const [crowdOn, crowdOff] = [crowdShare(true), crowdShare(false)];
  const firstRuns = { 'with rate mode': on[0] as SimulationResult, without: off[0] as SimulationResult };

  return {
    findings: [
      finding(
        `Rate mode removes spells in which TFWC gets next to nothing (seconds under ${NEAR_ZERO_KILOBITS} kbit/s)`,
        `${stalledPercent(on).toFixed(1)}% of seconds with it, ${stalledPercent(off).toFixed(1)}% without`,
        stalledPercent(on) < stalledPercent(off) / 2,
        "There are none to remove. When a window of one is lost, the report's sender sits out a timer that backs off; " +
          'here the session asks for feedback as soon as it is overdue, and the window opens again.',
      ),
      finding(
        'Rate mode competes harder than a small window in a short queue',
        `${kilobitsOf(on)} kbit/s with it, ${kilobitsOf(off)} without`,
        kilobitsOf(on) > kilobitsOf(off),
        `The flow is in rate mode for only ${percent(timedShare(on))} of the time, and the window that this replaces never stalls.`,
      ),
      {
        claim: `Not in the report: among ${2 * CROWD} flows, rate mode lets TFWC go under a packet a round trip and leave TCP more`,
        measured: `θ = ${crowdOn.toFixed(2)} with it, ${crowdOff.toFixed(2)} without`,
        holds: crowdOn > crowdOff,
      },
    ],
    charts: [
      {
        title: "TFWC's throughput beside one TCP and one TFRC, in one run",
        xLabel: 'Time (s)',
        yLabel: 'kbit/s',
        kind: 'line',
        series: Object.entries(firstRuns).map(([name, result]) => ({
          name,
          points: secondBySecond(result, flowsOf(result, 1)),
        })),
      },
    ],
  };
}

export const rateMode: Reproduction = {
  name: 'tfwc-rate-mode',
  title: 'What rate mode does at small windows',
  source: `${REPORT}, 5.4.1`,
  method:
    'One flow each of SACK, TFRC and TFWC on 1.5 Mbit/s with a drop-tail queue of 5 packets, for 200 s, with ' +
    `tfwc() and with tfwc({ rateMode: false }); then ${CROWD} SACK flows against ${CROWD} of TFWC, for 100 s. Delays ` +
    'and jitter are those of tfwc-dsl, and each seed has four runs.',
  needsFullRun: true,
  run,
};
