import type { Chart } from '@paceline/charts';
import { chartScript, chartToSvg, HEIGHT, STRIP_HEIGHT, WIDTH } from '@paceline/charts';
import type { Column, Report, Section, Table } from './report.js';

const STYLE = `
body { font: 15px/1.5 system-ui, sans-serif; color: #1c2430; max-width: 1320px; margin: 2rem auto; padding: 0 1rem }
h1, h2, p, td { overflow-wrap: anywhere }
h2 { margin-top: 2.5rem; padding-top: 1rem; border-top: 1px solid #d8dde3 }
p { max-width: 60rem }
.note, footer, th small { color: #5b6673; font-size: 13px; font-weight: normal }
.table { overflow-x: auto; margin: 1rem 0 }
table { border-collapse: collapse; font-variant-numeric: tabular-nums }
th, td { padding: .3rem .7rem; text-align: left; vertical-align: top; border-bottom: 1px solid #e8ebee }
th { border-color: #1c2430 }
th small { display: block }
td { overflow-wrap: break-word }
.numeric { text-align: right; white-space: nowrap }
.charts { display: grid; gap: 1rem; grid-template-columns: repeat(auto-fill, minmax(min(520px, 100%), 1fr)) }
figure { margin: 0; aspect-ratio: ${WIDTH} / ${HEIGHT}; overflow: hidden; break-inside: avoid }
figure.strip { grid-column: 1 / -1; aspect-ratio: auto; height: ${STRIP_HEIGHT}px }
figure > svg { width: 100%; height: 100% }
footer { margin-top: 2rem }`;

const HINT = 'Point at a chart for values, click a legend to hide a series, and hold Ctrl and scroll to zoom.';

export const escapeHtml = (text: string): string => text.replace(/[&<>"']/g, (mark) => `&#${mark.charCodeAt(0)};`);

function tableHtml({ columns, rows }: Table): string {
  const kind = (column?: Column): string => (column?.numeric ? ' class="numeric"' : '');
  const head = columns.map(
    (column) => `<th${kind(column)}>${escapeHtml(column.title)}<small>${escapeHtml(column.unit ?? '')}</small></th>`,
  );
  const body = rows.map(
    (row) => `<tr>${row.map((cell, index) => `<td${kind(columns[index])}>${escapeHtml(cell)}</td>`).join('')}</tr>`,
  );
  return `<div class="table"><table><thead><tr>${head.join('')}</tr></thead>\n${body.join('\n')}</table></div>`;
}

async function sectionHtml(section: Section, allCharts: readonly Chart[]): Promise<string> {
  const { heading, paragraphs = [], tables = [], notes = [], charts = [] } = section;
  const figures = await Promise.all(
    charts.map(
      async (chart) =>
        `<figure${chart.strip ? ' class="strip"' : ''} aria-label="${escapeHtml(chart.title)}">${await chartToSvg(chart, allCharts)}</figure>`,
    ),
  );
  return [
    ...(heading ? [`<h2>${escapeHtml(heading)}</h2>`] : []),
    ...paragraphs.map((text) => `<p>${escapeHtml(text)}</p>`),
    ...tables.map(tableHtml),
    ...notes.map((text) => `<p class="note">${escapeHtml(text)}</p>`),
    ...(figures.length > 0 ? [`<div class="charts">${figures.join('\n')}</div>`] : []),
  ].join('\n');
}

/** One file that fetches nothing. Its charts are already drawn, so it also reads with scripts turned off. */
export async function reportToHtml({ title, sections }: Report): Promise<string> {
  const charts = sections.flatMap((section) => section.charts ?? []);
  const body = await Promise.all(sections.map((section) => sectionHtml(section, charts)));
  return `<!doctype html>
<html lang="en">
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'; script-src 'unsafe-inline'">
<title>${escapeHtml(title)}</title>
<style>${STYLE}</style>
<h1>${escapeHtml(title)}</h1>
${body.join('\n')}
${charts.length > 0 ? `<footer>${HINT}</footer>\n<script>${await chartScript(charts)}</script>` : ''}
</html>
`;
}
