import type { Report, Section, Table } from './report.js';

/** Names come from users' files, and must not reach a terminal as line breaks or escape sequences. */
export const oneLine = (text: string): string => text.replace(/\s*\p{Cc}[\p{Cc}\s]*/gu, ' ');

function wrap(text: string, width: number): string[] {
  const lines: string[] = [];
  for (const word of text.split(' ')) {
    const last = lines.at(-1);
    if (last !== undefined && last.length + 1 + word.length <= width) lines[lines.length - 1] = `${last} ${word}`;
    else lines.push(word);
  }
  return lines;
}

const GAP = '  ';
const NARROWEST_PROSE = 28;

/** Narrows the widest columns of prose until the table fits, or they can give no more. */
function fitWidths({ columns }: Table, rows: readonly string[][], width: number): number[] {
  const widths = columns.map((_, index) => rows.reduce((most, row) => Math.max(most, row[index]?.length ?? 0), 0));
  for (let excess = widths.reduce((sum, own) => sum + own + GAP.length, -GAP.length) - width; excess > 0; excess--) {
    const prose = widths.map((own, index) => (columns[index]?.numeric ? 0 : own));
    const widest = Math.max(...prose);
    if (widest <= NARROWEST_PROSE) break;
    widths[prose.indexOf(widest)] = widest - 1;
  }
  return widths;
}

export function tableToText(table: Table, width = 120): string {
  const { columns } = table;
  const head = [columns.map((column) => column.title)];
  if (columns.some((column) => column.unit)) head.push(columns.map((column) => column.unit ?? ''));
  const body = table.rows.map((row) => row.map(oneLine));
  const widths = fitWidths(table, [...head, ...body], width);
  const layOut = (row: readonly string[]): string[] => {
    const cells = widths.map((own, index) => wrap(row[index] ?? '', own));
    return Array.from({ length: Math.max(...cells.map((lines) => lines.length)) }, (_, line) =>
      widths
        .map((own, index) => (cells[index]?.[line] ?? '')[columns[index]?.numeric ? 'padStart' : 'padEnd'](own))
        .join(GAP)
        .trimEnd(),
    );
  };
  return [...head, widths.map((own) => '─'.repeat(own)), ...body].flatMap(layOut).join('\n');
}

function sectionBlocks({ heading, paragraphs = [], tables = [], notes = [] }: Section, width: number): string[] {
  const prose = (texts: readonly string[]): string => texts.flatMap((text) => wrap(oneLine(text), width)).join('\n');
  return [
    prose([...(heading ? [heading] : []), ...paragraphs]),
    ...tables.map((table) => tableToText(table, width)),
    prose(notes),
  ];
}

/** The sections without their charts. The title is left out: whoever typed the command knows it. */
export function reportToText({ sections }: Report, width = 120): string {
  const blocks = sections.flatMap((section) => sectionBlocks(section, width));
  return `${blocks.filter(Boolean).join('\n\n')}\n`;
}
