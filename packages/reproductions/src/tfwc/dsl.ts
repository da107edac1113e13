import type { SimulationResult } from '@paceline/sim';
import { NS2_DSL_SHARE } from '../ns2.js';
import type { Chart, Effort, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import {
  describeRange,
  dumbbell,
  FAIR_RANGE,
  finding,
  flowsOf,
  isFair,
  REPORT,
  STARVED,
  secondBySecond,
  shareOf,
  withMoreSeeds,
} from './dumbbell.js';

const FLOWS = 4;

const describe = (results: readonly SimulationResult[]): string =>
  `θ = ${shareOf(results).toFixed(2)} (single runs ${describeRange(results.map((result) => shareOf([result])))})`;

const chartOf = (rival: string, result: SimulationResult): Chart => ({
  title: `TCP with a 1 s least time-out against ${rival}, in one run`,
  xLabel: 'Time (s)',
  yLabel: 'kbit/s',
  kind: 'line',
  series: ['TCP', rival].map((name, group) => ({ name, points: secondBySecond(result, flowsOf(result, group)) })),
});

function run(effort: Effort): Outcome {
  const runSeeds = createRunner(withMoreSeeds(effort), 5);
  const measure = (controller: string, minRto: string, exactTiming = false): SimulationResult[] =>
    runSeeds({
      ...dumbbell({ megabits: 1, seconds: effort.quick ? 80 : 200, queuePackets: 5, exactTiming }, [
        { tcp: 'sack', count: FLOWS, minRto },
        { controller, count: FLOWS },
      ]),
      series: '1s',
    });
  const tfrc = {
    usual: measure('tfrc', '200ms'),
    slowTimer: measure('tfrc', '1s'),
    exact: measure('tfrc', '200ms', true),
  };
  const tfwc = { usual: measure('tfwc', '200ms'), slowTimer: measure('tfwc', '1s') };

  return {
    findings: [
      {
        ...finding(
          `TFRC all but starves TCP (taken as θ under ${STARVED})`,
          describe(tfrc.usual),
          shareOf(tfrc.usual) < STARVED,
          `The claim rests on settings that the report does not give. If TCP's least time-out is 1 s and not 200 ms, ` +
            `${describe(tfrc.slowTimer)}. With no jitter, phase decides: ${describe(tfrc.exact)}.`,
        ),
        quoted: NS2_DSL_SHARE,
      },
      finding(
        `TFWC shares fairly (taken as θ from ${FAIR_RANGE})`,
        describe(tfwc.usual),
        isFair(shareOf(tfwc.usual)),
        'A fair share here is under a packet a round trip, so TFWC is mostly in rate mode, and has no ack clock.',
      ),
      {
        claim: "With TCP's least time-out at 1 s, TFWC leaves it more than TFRC does",
        measured: `TFWC ${describe(tfwc.slowTimer)}; TFRC ${describe(tfrc.slowTimer)}`,
        holds: shareOf(tfwc.slowTimer) > shareOf(tfrc.slowTimer),
      },
    ],
    charts: [
      chartOf('TFRC', tfrc.slowTimer[0] as SimulationResult),
      chartOf('TFWC', tfwc.slowTimer[0] as SimulationResult),
    ],
  };
}

export const dsl: Reproduction = {
  name: 'tfwc-dsl',
  title: 'A DSL line with a five-packet queue',
  source: `${REPORT}, 3.3`,
  method:
    'Four SACK flows against four of TFRC or TFWC on 1 Mbit/s, with round trips of 21 to 28 ms and a drop-tail queue ' +
    "of 5 packets, for 200 s. The way back has up to a packet's time of jitter. Runs differ widely, so each seed has four.",
  needsFullRun: true,
  run,
};
