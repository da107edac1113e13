import { compileFunction } from 'node:vm';
import type { Chart } from './chart.js';
import type * as Draw from './draw.js';

export type { Chart, Series } from './chart.js';
export { HEIGHT, STRIP_HEIGHT, WIDTH } from './option.js';

interface Library {
  readonly script: string;
  readonly draw: typeof Draw;
}

let library: Promise<Library> | undefined;

async function load(): Promise<Library> {
  const script = await (await import('./bundle.js')).drawingScript();
  return { script, draw: compileFunction(`${script}\nreturn draw;`, [], { filename: 'draw.js' })() };
}

function loadOnce(): Promise<Library> {
  library ??= load();
  return library;
}

function colourOrder(charts: readonly Chart[]): string[] {
  const coloured = charts.flatMap((chart) => chart.series).filter((series) => series.style !== 'backdrop');
  return [...new Set(coloured.map((series) => series.name))];
}

/** A picture that stands alone. `siblings` are the charts whose colours it should agree with. */
export async function chartToSvg(chart: Chart, siblings: readonly Chart[] = [chart]): Promise<string> {
  return (await loadOnce()).draw.toSvg(chart, colourOrder(siblings));
}

/** The body of a `<script>` that makes a page's figures, which show `charts` in order, respond to the pointer. */
export async function chartScript(charts: readonly Chart[]): Promise<string> {
  const data = JSON.stringify([charts, colourOrder(charts)]).replaceAll('<', '\\u003c');
  return `${(await loadOnce()).script}\ndraw.enliven(...${data});`;
}
