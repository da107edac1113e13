import { imtcp } from '@paceline/controllers';
import { median } from '@paceline/core';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import { percents, THESIS } from './network.js';

const LOADS = [0.2, 0.4, 0.6, 0.8];
const MAX_ERROR = 0.2;
/** Two seconds. */
const WARMUP_SAMPLES = 20;

function run(effort: Effort): Outcome {
  const capacities = effort.quick ? [10e6] : [2e6, 10e6, 50e6];
  const runSeeds = createRunner(effort, capacities.length * LOADS.length);
  const links = capacities.map((capacity) => ({
    name: `${capacity / 1e6} Mbit/s`,
    loads: LOADS.map((load) => {
      const results = runSeeds({
        duration: effort.quick ? '5s' : '10s',
        series: '100ms',
        link: { bitrate: `${capacity}bps`, delay: '15ms', queue: { time: '50ms' } },
        flows: [
          { controller: imtcp({ requiredBitrate: capacity / 10 }), start: { min: '0ms', max: '100ms' } },
          { constant: `${load * capacity}bps`, packetBytes: 1000 },
        ],
      });
      const shareOfLink = (figure: string): number[] =>
        results
          .flatMap(({ flows }) => flows[0]?.series?.figures[figure]?.slice(WARMUP_SAMPLES) ?? [])
          .map((bitrate) => (bitrate ?? 0) / capacity);
      const available = shareOfLink('availableBitrate');
      return {
        point: [100 * load, 100 * median(available)] as const,
        availableError: median(available.map((share) => Math.abs(share / (1 - load) - 1))),
        capacityError: median(shareOfLink('capacityBitrate').map((share) => Math.abs(share - 1))),
      };
    }),
  }));
  const findings = links.map(
    ({ name, loads }): Finding => ({
      claim: `On ${name} at ${percents(LOADS)} load, the median error of both estimates is under 20%`,
      measured:
        `available bandwidth ${percents(loads.map((one) => one.availableError))}; ` +
        `capacity ${percents(loads.map((one) => one.capacityError))}`,
      holds: loads.every((one) => one.availableError < MAX_ERROR && one.capacityError < MAX_ERROR),
    }),
  );
  const series = [
    ...links.map(({ name, loads }) => ({ name, points: loads.map(({ point }) => point) })),
    { name: 'truth', style: 'dashed', points: LOADS.map((load) => [100 * load, 100 * (1 - load)] as const) } as const,
  ];
  const axes = { xLabel: 'Cross traffic (% of the link)', yLabel: 'Median estimate (% of the link)' };
  return { findings, charts: [{ title: 'Available bandwidth, measured inline', ...axes, kind: 'line', series }] };
}

export const measurement: Reproduction = {
  name: 'imtcp-measurement',
  title: "Measuring the path with the flow's own packets",
  source: `${THESIS}, 2.2.2`,
  method:
    'One greedy ImTCP flow beside constant-rate traffic, with a 30 ms round trip and a 50 ms queue. The estimates are ' +
    'read every 100 ms for 8 s. The thesis only outlines its method and gives no error; 20% is our own aim.',
  run,
};
