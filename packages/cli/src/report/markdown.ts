import type { Section, Table } from './report.js';
import { oneLine } from './text.js';

export const escapeMarkdown = (text: string): string => oneLine(text).replace(/[\\*[\]<|~]|\b_|_\b/g, '\\$&');

/** `format` turns a cell into Markdown. */
export function tableToMarkdown({ columns, rows }: Table, format = escapeMarkdown): string {
  const head = columns.map(({ title, unit }) => escapeMarkdown(unit ? `${title} (${unit})` : title));
  const rule = columns.map(({ numeric }) => (numeric ? '--:' : '---'));
  const body = rows.map((row) => row.map((cell) => format(cell)));
  return [head, rule, ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}

/** Without its charts, which need files of their own. */
export function sectionToMarkdown({ heading, paragraphs = [], tables = [], notes = [] }: Section): string {
  return [
    ...(heading ? [`## ${escapeMarkdown(heading)}`] : []),
    ...paragraphs.map(escapeMarkdown),
    ...tables.map((table) => tableToMarkdown(table)),
    ...notes.map(escapeMarkdown),
  ].join('\n\n');
}
