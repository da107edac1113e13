import { tfrc } from '@paceline/controllers';
import type { CongestionController, ControllerFactory } from '@paceline/core';
import { mean } from '@paceline/core';
import type { FlowSpec } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import { describeRange, FAIR_RANGE, finding, isFair, REPORT, STARVED } from './dumbbell.js';
import { type Cell, cellOf, gridCharts, gridScenario, type Place, placesOf } from './grid.js';

const AIM = 0.9;
const RATE_MODE_BELOW_PACKETS = 2;

const isSlow = ({ megabits }: Place): boolean => megabits < 1;
const isFast = ({ megabits }: Place): boolean => megabits > 5;
const sharesOf = (cells: readonly Cell[]): number[] => cells.map(({ share }) => share);
const fairPart = (cells: readonly Cell[]): number => sharesOf(cells).filter(isFair).length / cells.length;
const countFair = (cells: readonly Cell[]): string => `${sharesOf(cells).filter(isFair).length} of ${cells.length}`;
const describeShares = (cells: readonly Cell[]): string =>
  `θ from ${describeRange(sharesOf(cells))}, mean ${mean(sharesOf(cells)).toFixed(2)}`;

/** Like ns-2's TFRC, it takes packets lost in a row for one event, however many round trips lie between them. */
const mergingTfrc: ControllerFactory = {
  name: 'tfrc',
  create(context): CongestionController {
    const controller = tfrc().create(context);
    const onFeedback = controller.onFeedback.bind(controller);
    let lastLost = -Infinity;
    controller.onFeedback = (feedback, path): void => {
      const lost = feedback.lost.filter(({ sequence }) => {
        const beginsRun = sequence !== lastLost + 1;
        lastLost = sequence;
        return beginsRun;
      });
      onFeedback({ ...feedback, lost }, path);
    };
    return controller;
  },
};

type Grids = Readonly<Record<'tfwc' | 'tfrc' | 'tcp' | 'merging', readonly Cell[]>>;

function judgeAim({ tfwc, tfrc, tcp }: Grids): Finding {
  const clocked = tfwc.filter(({ fairPackets }) => fairPackets >= RATE_MODE_BELOW_PACKETS);
  const timed = tfwc.filter((cell) => !clocked.includes(cell));
  return finding(
    `TFWC is fair all over the grid (taken as θ from ${FAIR_RANGE} in ${100 * AIM}% of cells)`,
    `TFWC ${countFair(tfwc)}; TFRC ${countFair(tfrc)}; TCP against itself ${countFair(tcp)}`,
    fairPart(tfwc) >= AIM,
    `The claim is too wide. Where a fair share is two packets a round trip or more, acks clock TFWC and it is fair ` +
      `in ${countFair(clocked)} cells. In the rest it is in rate mode, which is TFRC's rule again, and is fair in ` +
      `${countFair(timed)}. TCP then lives on its time-outs, which the equation fits badly: TCP gets more than the ` +
      'equation at 10% to 20% loss, and far less past 30%.',
  );
}

function judgeSlowLinks({ tfwc, tfrc, merging }: Grids): Finding[] {
  const starved = tfwc.filter((cell) => isSlow(cell) && cell.share < STARVED);
  const crowded = (cells: readonly Cell[]): Cell[] => cells.filter((cell) => isSlow(cell) && cell.flows > 1);
  return [
    finding(
      `Under 1 Mbit/s TFRC starves TCP, with θ near 0.1 (taken as a mean under ${STARVED})`,
      describeShares(tfrc.filter(isSlow)),
      mean(sharesOf(tfrc.filter(isSlow))) < STARVED,
      "The claim is of ns-2's TFRC, which counts packets lost in a row as one event, however far apart they left. " +
        'RFC 5348 §5.2 starts a new event after a round trip, and so backs off further when a flow sends under a ' +
        `packet in each. With several flows of each kind, tfrc() gives ${describeShares(crowded(tfrc))}; made to ` +
        `count as ns-2 does, ${describeShares(crowded(merging))}.`,
    ),
    finding(
      `Under 1 Mbit/s TFWC does not (θ of ${STARVED} or more in every cell)`,
      describeShares(tfwc.filter(isSlow)),
      starved.length === 0,
      `It fails in ${starved.length} of these cells, none with fewer than ${Math.min(...starved.map(({ flows }) => flows))} ` +
        "flows of each kind. TCP's timer doubles with each loss in a row, and rate mode's, by design, does not (5.5).",
    ),
  ];
}

function judgeFastLinks({ tfwc, tfrc }: Grids): Finding {
  const cells = [...tfwc, ...tfrc].filter(isFast);
  return {
    claim: `Over 5 Mbit/s both are reasonably fair (taken as θ from ${STARVED} to ${1 - STARVED} in every cell)`,
    measured: `TFWC ${describeShares(tfwc.filter(isFast))}; TFRC ${describeShares(tfrc.filter(isFast))}`,
    holds: cells.every(({ share }) => share >= STARVED && share <= 1 - STARVED),
  };
}

function run(effort: Effort): Outcome {
  const places = placesOf(effort.quick);
  const slowPlaces = places.filter((place) => isSlow(place) && place.flows > 1);
  const runSeeds = createRunner(effort, 3 * places.length + slowPlaces.length);
  const measure = (rival: FlowSpec, where = places): Cell[] =>
    where.map((place) => cellOf(place, runSeeds(gridScenario(place, rival, effort.quick))));
  const grids = {
    tfwc: measure({ controller: 'tfwc' }),
    tfrc: measure({ controller: 'tfrc' }),
    tcp: measure({ tcp: 'sack' }),
    merging: measure({ controller: mergingTfrc }, slowPlaces),
  };
  return {
    findings: [judgeAim(grids), ...judgeSlowLinks(grids), judgeFastLinks(grids)],
    charts: [...gridCharts('TFWC', grids.tfwc), ...gridCharts('TFRC', grids.tfrc)],
  };
}

export const fairness: Reproduction = {
  name: 'tfwc-fairness',
  title: "TCP's share, from 0.1 to 20 Mbit/s and 1 to 100 flows",
  source: `${REPORT}, 6.2.1`,
  method:
    '1, 4, 16 or 100 SACK flows against as many of TFWC or TFRC, with one SACK flow the other way, on 0.1, 0.5, 1, 2, ' +
    '5, 10 and 20 Mbit/s with round trips of 21 to 28 ms. The queue, drop-tail or RED, holds the bandwidth-delay ' +
    "product and at least 5 packets. θ is TCP's part of the throughput, over the last three quarters of 24 to 800 s. " +
    "The way back has up to a packet's time of jitter, which the report's has not: with exact timing, even two " +
    'TCPs lock each other out of so short a queue.',
  needsFullRun: true,
  run,
};
