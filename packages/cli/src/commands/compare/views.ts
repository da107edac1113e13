import type { Chart, Series } from '@paceline/charts';
import type { CsvRow } from '../../report/csv.js';
import type { Estimate } from '../../report/estimate.js';
import { type FigureName, figureColumn, figuresPresent, formatDifference, formatFigure } from '../../report/figures.js';
import { count, describeSeeds } from '../../report/format.js';
import type { Views } from '../../report/output.js';
import type { Section, Table } from '../../report/report.js';
import { MEGA, overTime, SCATTER_AXES, timeChart } from '../../simulation/charts.js';
import {
  type Cell,
  COMPARED_FIGURES,
  type Comparison,
  inOrder,
  NETWORK_FIGURES,
  type Plan,
  plannedRuns,
  summarize,
  VIDEO_FIGURES,
} from './comparison.js';
import type { TrialResult, TrialSeries } from './trial.js';

const hasGap = ({ runs }: Cell, figure: Estimate | undefined): boolean => (figure?.samples ?? runs) < runs;

function table(
  title: string,
  names: readonly FigureName[],
  cells: readonly Cell[],
  kind: 'figures' | 'differences',
  isPartial: boolean,
): Table {
  const format = kind === 'figures' ? formatFigure : formatDifference;
  return {
    columns: [{ title }, ...(isPartial ? [{ title: 'Runs', numeric: true }] : []), ...names.map(figureColumn)],
    rows: cells.map((cell) => [
      cell.controller,
      ...(isPartial ? [String(cell.runs)] : []),
      ...names.map((name) => format(name, cell[kind]?.[name]) + (hasGap(cell, cell[kind]?.[name]) ? '*' : '')),
    ]),
  };
}

function tables({ controllers, seeds }: Plan, cells: readonly Cell[], isPartial: boolean): Table[] {
  const paired = seeds.length > 1 && !isPartial ? cells.filter((cell) => cell.differences) : [];
  const figures = cells.map((cell) => cell.figures);
  return Object.entries({ Controller: NETWORK_FIGURES, Video: VIDEO_FIGURES }).flatMap(([title, all]) => {
    // The medians would make the table too wide for a terminal. JSON and CSV have them.
    const names = figuresPresent(all, figures).filter((name) => !name.includes('P50'));
    if (names.length === 0) return [];
    return [
      table(title, names, cells, 'figures', isPartial),
      ...(paired.length > 0 ? [table(`Minus ${controllers[0]}`, names, paired, 'differences', false)] : []),
    ];
  });
}

function preface({ plan, runs }: Comparison, cells: readonly Cell[]): string[] {
  const seeds = describeSeeds(plan.seeds);
  const lines = [
    plan.seeds.length > 1
      ? `Means over ${seeds}, ± half of a 95% confidence interval.`
      : `One run of each, with ${seeds}.`,
  ];
  if (
    cells.some((cell) => [cell.figures, cell.differences ?? {}].flatMap(Object.values).some((one) => hasGap(cell, one)))
  ) {
    lines.push('*: over the runs that have the figure.');
  }
  if (runs.length < plannedRuns(plan)) {
    lines.push(
      `Partial: ${runs.length} of ${count(plannedRuns(plan), 'run')}. "paceline merge" joins the JSON of shards.`,
    );
  }
  return lines;
}

function charts(runs: readonly TrialResult[]): Chart[] {
  const drawn = runs.flatMap(({ series, ...run }) => (series ? [{ ...run, series }] : []));
  const lines = (key: keyof TrialSeries, scale: number): Series[] =>
    drawn.map(({ controller, series }) => overTime(controller, series.timesMs, series[key], scale));
  const capacity = lines('capacityBitrate', MEGA)
    .slice(0, 1)
    .map((line): Series => ({ ...line, name: 'capacity', style: 'backdrop' }));
  const seed = `seed ${drawn[0]?.seed}`;
  return [
    ...timeChart(`Throughput against capacity, ${seed}`, 'Mbit/s', [...capacity, ...lines('throughputBitrate', MEGA)]),
    ...timeChart(`Queue delay, ${seed}`, 'ms', lines('queueDelayMs', 1)),
    ...timeChart(`Loss, ${seed}`, '%', lines('lossRate', 100)),
    {
      ...SCATTER_AXES,
      title: 'Throughput against delay, a point for each seed',
      series: [...new Set(runs.map((run) => run.controller))].map((name) => ({
        name,
        points: runs
          .filter((run) => run.controller === name)
          .map(({ figures }) => [figures.queueDelayP95Ms ?? 0, (figures.throughputBitrate ?? 0) * MEGA]),
      })),
    },
  ];
}

function sections(comparison: Comparison, cells: readonly Cell[]): Section[] {
  const runs = inOrder(comparison);
  const isPartial = runs.length < plannedRuns(comparison.plan);
  const perScenario = [...new Set(cells.map((cell) => cell.scenario))].map((scenario) => {
    const isOwn = (one: Cell | TrialResult): boolean => one.scenario === scenario;
    return {
      heading: scenario,
      tables: tables(comparison.plan, cells.filter(isOwn), isPartial),
      charts: charts(runs.filter(isOwn)),
    };
  });
  return [{ paragraphs: preface(comparison, cells) }, ...perScenario];
}

function csvRow({ scenario, controller, runs, figures }: Cell): CsvRow {
  const values = COMPARED_FIGURES.flatMap((name) => [
    [name, figures[name]?.mean],
    [`${name}Margin`, figures[name]?.margin],
  ]);
  return { scenario, controller, runs, ...Object.fromEntries(values) };
}

export function comparisonViews(comparison: Comparison): Views {
  const { plan, runs } = comparison;
  const summary = summarize(comparison);
  const complete = runs.length === plannedRuns(plan);
  return {
    report: () => ({ title: `Comparison of ${plan.controllers.join(', ')}`, sections: sections(comparison, summary) }),
    json: () => ({ kind: 'comparison', version: 1, complete, plan, summary, runs: inOrder(comparison) }),
    csv: () => summary.map(csvRow),
  };
}
