import type { Chart, Series } from '@paceline/charts';
import { sum } from '@paceline/core';
import type { FlowResult, SimulationResult } from '@paceline/sim';

type Samples = readonly (number | null)[];

/** More flows than this would be a tangle, so each entry of the scenario's `flows` is drawn as its mean. */
const MOST_LINES = 10;
const MOST_FIGURE_CHARTS = 12;

export const MEGA = 1e-6;

export function overTime(name: string, timesMs: readonly number[], samples: Samples, scale = 1): Series {
  const rounded = (value: number | null): number =>
    value === null ? Number.NaN : Number((value * scale).toPrecision(4));
  return { name, points: samples.map((value, index) => [(timesMs[index] as number) / 1000, rounded(value)]) };
}

/** No chart at all if there is nothing to draw. */
export function timeChart(title: string, yLabel: string, all: readonly Series[]): Chart[] {
  const series = all.filter(({ points }) => points.some(([, y]) => Number.isFinite(y)));
  return series.some(({ style }) => style !== 'backdrop')
    ? [{ title, xLabel: 'Time (s)', yLabel, kind: 'line', series }]
    : [];
}

/** Sample by sample, over the lines that have a value there. */
export function combine(lines: readonly (Samples | undefined)[], how: 'sum' | 'mean'): Samples {
  return (lines.find(Boolean) ?? []).map((_, index) => {
    const values = lines.flatMap((line) => line?.[index] ?? []);
    return values.length === 0 ? null : sum(values) / (how === 'sum' ? 1 : values.length);
  });
}

export const SCATTER_AXES = {
  kind: 'scatter',
  xLabel: 'Queue delay, 95th percentile (ms)',
  yLabel: 'Throughput (Mbit/s)',
} as const;

export const flowLabel = ({ name, direction }: FlowResult): string =>
  direction === 'reverse' ? `${name} (reverse)` : name;

function bundleFlows(flows: readonly FlowResult[]): { name: string; members: readonly FlowResult[] }[] {
  if (flows.length <= MOST_LINES) return flows.map((flow) => ({ name: flowLabel(flow), members: [flow] }));
  return [...new Set(flows.map(({ group }) => group))].map((group) => {
    const members = flows.filter((flow) => flow.group === group);
    const name = flowLabel(members[0] as FlowResult);
    return { name: members.length > 1 ? `${name} and ${members.length - 1} more, mean` : name, members };
  });
}

export function runCharts({ timesMs = [], link, hops, flows }: SimulationResult): Chart[] {
  const bundles = bundleFlows(flows);
  const perFlow = (pick: (flow: FlowResult) => Samples | undefined, scale = 1): Series[] =>
    bundles.map(({ name, members }) => overTime(name, timesMs, combine(members.map(pick), 'mean'), scale));
  const hasReverse = flows.some(({ direction }) => direction === 'reverse');
  const queues = hops.flatMap((hop, index) =>
    (hasReverse ? (['forward', 'reverse'] as const) : (['forward'] as const)).map((direction) =>
      overTime(linkName(index, hops.length, direction), timesMs, hop[direction].series?.queueDelayMs ?? []),
    ),
  );
  const capacity: Series = {
    ...overTime('capacity', timesMs, link.series?.capacityBitrate ?? [], MEGA),
    style: 'backdrop',
  };
  const total = flows.length > 1 ? [overTime('total', timesMs, link.series?.throughputBitrate ?? [], MEGA)] : [];
  const figureNames = [...new Set(flows.flatMap(({ series }) => Object.keys(series?.figures ?? {})))];
  return [
    ...timeChart('Throughput against capacity', 'Mbit/s', [
      capacity,
      ...total,
      ...perFlow(({ series }) => series?.throughputBitrate, MEGA),
    ]),
    ...timeChart('Target bitrate', 'Mbit/s', [capacity, ...perFlow(({ series }) => series?.targetBitrate, MEGA)]),
    ...timeChart('What the encoder is told', 'Mbit/s', [
      capacity,
      ...perFlow(({ series }) => series?.encoderBitrate, MEGA),
    ]),
    ...timeChart('Queue delay', 'ms', queues),
    ...timeChart(
      'Longest frame delay',
      'ms',
      perFlow(({ series }) => series?.frameDelayMs),
    ),
    ...timeChart(
      'Loss',
      '%',
      perFlow(({ series }) => series?.lossRate, 100),
    ),
    {
      ...SCATTER_AXES,
      title: 'Throughput against delay, a point for each flow',
      series: bundles.map(({ name, members }) => ({
        name,
        points: members.map((flow) => [flow.queueDelayMs.p95, flow.throughputBitrate * MEGA]),
      })),
    },
    ...figureNames.slice(0, MOST_FIGURE_CHARTS).flatMap((name) => {
      const isBitrate = /bitrate$/i.test(name);
      const lines = perFlow(({ series }) => series?.figures[name], isBitrate ? MEGA : 1);
      return timeChart(`Controller's figure: ${name}`, isBitrate ? 'Mbit/s' : name, lines);
    }),
  ];
}

export const linkName = (index: number, count: number, direction: string): string =>
  count > 1 ? `${direction} ${index}` : direction;
