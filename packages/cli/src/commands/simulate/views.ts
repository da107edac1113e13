import type { SimulationResult } from '@paceline/sim';
import type { Setup } from '../../input/setup.js';
import type { CsvRow } from '../../report/csv.js';
import { type FigureName, type Figures, figureColumn, figuresPresent, formatFigure } from '../../report/figures.js';
import type { Views } from '../../report/output.js';
import type { Table } from '../../report/report.js';
import { flowLabel, linkName, runCharts } from '../../simulation/charts.js';
import { flowFigures, linkFigures, sharingFigures, videoFigures } from '../../simulation/figures.js';

function figureTable(title: string, rows: readonly (readonly [string, Figures])[]): Table {
  const all = rows.map(([, figures]) => figures);
  const names = figuresPresent([...new Set(all.flatMap(Object.keys))] as FigureName[], all);
  return {
    columns: [{ title }, ...names.map(figureColumn)],
    rows: rows.map(([label, figures]) => [label, ...names.map((name) => formatFigure(name, figures[name]))]),
  };
}

function linkTable({ hops, flows }: SimulationResult): Table {
  const directions = (['forward', 'reverse'] as const).filter((way) => flows.some((flow) => flow.direction === way));
  const rows = hops.flatMap((hop, index) =>
    directions.map((way) => [linkName(index, hops.length, way), linkFigures(hop[way])] as const),
  );
  return figureTable('Link', rows);
}

function videoTables({ flows }: SimulationResult): Table[] {
  const rows = flows
    .map((flow) => [flowLabel(flow), videoFigures(flow)] as const)
    .filter(([, figures]) => Object.keys(figures).length > 0);
  return rows.length > 0 ? [figureTable('Video', rows)] : [];
}

function sharingNotes(result: SimulationResult): string[] {
  const { jainIndex, tcpShare, convergenceMs } = sharingFigures(result);
  if (jainIndex === undefined) return [];
  const parts = [
    `Jain's index ${formatFigure('jainIndex', jainIndex)}`,
    ...(tcpShare === undefined ? [] : [`TCP's share ${formatFigure('tcpShare', tcpShare)}`]),
    convergenceMs === undefined ? 'never fair for 5 s' : `fair after ${formatFigure('convergenceMs', convergenceMs)} s`,
  ];
  return [`${parts.join('; ')}.`];
}

function flowRows(result: SimulationResult): CsvRow[] {
  return result.flows.map((flow) => {
    const { name, kind, algorithm, direction, sendBitrate, goodputBitrate } = flow;
    const run = { utilization: result.link.utilization, ...sharingFigures(result) };
    return {
      flow: name,
      kind,
      algorithm,
      direction,
      seed: result.seed,
      ...flowFigures(flow),
      sendBitrate,
      goodputBitrate,
      ...run,
      ...videoFigures(flow),
    };
  });
}

/** A row for each flow and interval. */
function seriesRows({ timesMs = [], link, flows }: SimulationResult): CsvRow[] {
  const sample = (series: object, index: number, prefix = ''): CsvRow =>
    Object.fromEntries(Object.entries(series).map(([name, values]) => [prefix + name, values[index]]));
  return flows.flatMap(({ name, series }) => {
    const { figures = {}, encoderBitrate, ...own } = series ?? {};
    return timesMs.map((timeMs, index) => ({
      timeMs,
      flow: name,
      ...sample(own, index),
      ...sample(link.series ?? {}, index, 'link.'),
      ...sample(figures, index, 'figures.'),
      encoderBitrate: encoderBitrate?.[index],
    }));
  });
}

export function runViews({ name, scenario }: Setup, result: SimulationResult, csvOfSeries: boolean): Views {
  const warmup = result.warmupMs > 0 ? `, the first ${result.warmupMs / 1000} s left out` : '';
  const flowTable = (): Table =>
    figureTable(
      'Flow',
      result.flows.map((flow) => [flowLabel(flow), flowFigures(flow)]),
    );
  return {
    report: () => ({
      title: name,
      sections: [
        {
          paragraphs: [
            `${name}: ${result.durationMs / 1000} s${warmup}, seed ${result.seed}`,
            ...(scenario.description ? [scenario.description] : []),
          ],
          tables: [flowTable(), ...videoTables(result), linkTable(result)],
          notes: sharingNotes(result),
          charts: result.timesMs && runCharts(result),
        },
      ],
    }),
    json: () => result,
    csv: () => (csvOfSeries ? seriesRows(result) : flowRows(result)),
  };
}
