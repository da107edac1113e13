import type { Chart, Series } from '../charts/chart.js';
import type { Views } from '../commands/output.js';
import type { CsvRow } from '../report/csv.js';
import { figureColumn, figuresPresent, formatFigure } from '../report/figures.js';
import { count, describeSeeds } from '../report/format.js';
import type { Section, Table } from '../report/report.js';
import { MEGA, overTime, SCATTER_AXES, timeChart } from '../simulate/charts.js';
import { type Cell, COMPARED_FIGURES, type Comparison, inOrder, plannedRuns, summarize } from './comparison.js';
import type { TrialResult, TrialSeries } from './trial.js';

/** The medians would make the table too wide for a terminal. JSON and CSV have them. */
const TABLE_FIGURES = COMPARED_FIGURES.filter((name) => !name.includes('P50'));

function table(cells: readonly Cell[], isPartial: boolean): Table {
  const names = figuresPresent(
    TABLE_FIGURES,
    cells.map((cell) => cell.figures),
  );
  return {
    columns: [
      { title: 'Controller' },
      ...(isPartial ? [{ title: 'Runs', numeric: true }] : []),
      ...names.map(figureColumn),
    ],
    rows: cells.map(({ controller, runs, figures }) => [
      controller,
      ...(isPartial ? [String(runs)] : []),
      ...names.map((name) => formatFigure(name, figures[name]) + ((figures[name]?.samples ?? runs) < runs ? '*' : '')),
    ]),
  };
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
  const { plan } = comparison;
  const runs = inOrder(comparison);
  const isPartial = runs.length < plannedRuns(plan);
  const hasGaps = cells.some((cell) =>
    Object.values(cell.figures).some((figure) => figure && figure.samples < cell.runs),
  );
  const preface = [
    plan.seeds.length > 1
      ? `Means over ${describeSeeds(plan.seeds)}, ± half of a 95% confidence interval.${hasGaps ? ' *: over the runs that have the figure.' : ''}`
      : `One run of each, with ${describeSeeds(plan.seeds)}.`,
    ...(isPartial
      ? [`Partial: ${runs.length} of ${count(plannedRuns(plan), 'run')}. "paceline merge" joins the JSON of shards.`]
      : []),
  ];
  const perScenario = [...new Set(cells.map((cell) => cell.scenario))].map((scenario) => ({
    heading: scenario,
    tables: [
      table(
        cells.filter((cell) => cell.scenario === scenario),
        isPartial,
      ),
    ],
    charts: charts(runs.filter((run) => run.scenario === scenario)),
  }));
  return [{ paragraphs: preface }, ...perScenario];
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
