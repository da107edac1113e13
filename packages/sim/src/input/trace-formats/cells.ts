// Splits a table into its header and its rows, whatever separates the cells and whatever stands above them.
import { InputError } from '../error.js';
import { FORMATS } from './types.js';

export interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

export interface Table {
  readonly separator: string;
  /** Undefined if it has no header. */
  readonly names: readonly string[] | undefined;
  /** They can be read again, so that a large table is never held as cells. */
  rows(): Generator<Row>;
}

const SPACES = ' ';
const SAMPLE_ROWS = 200;
const MAX_LINE_LENGTH = 65_536;
/** But not a spreadsheet's error, such as #DIV/0!. */
const COMMENT = /^\s*(#(?![A-Z/0]+[!?]|N\/A)|%|\/\/)\s*/;

/** A number, a time or a date, with or without a unit. "5G_rate" is none. */
export const isValue = (cell: string): boolean => /^[-+−]?[.,]?\d(?!G[_ ])|^[a-z]{3,9},? (\w+ +)?\d.*:\d\d/i.test(cell);

/** A unit in brackets stays with its name, and a time of day with its date. */
const splitAtSpaces = (line: string): string[] =>
  line.match(/"[^"]*"|\d+[-/.]\d+[-/.]\d+ \d+:\S+(?: [AP]M)?|\S+(?: [([][^)\]]{1,20}[)\]])?/gi) ?? [];

/** RFC 4180: a quoted cell may hold the separator, and a doubled quote. */
function splitAt(line: string, separator: string): string[] {
  if (!line.includes('"')) return line.split(separator);
  const cell = new RegExp(`(?:^|[${separator}])( *"(?:[^"]|""){0,4096}" *(?=[${separator}]|$)|[^${separator}]*)`, 'g');
  // The space keeps an empty first cell from matching nothing, which would lose the second.
  return Array.from(` ${line}`.matchAll(cell), ([, text = '']) => text);
}

const unquote = (cell: string): string =>
  /^".*"$/s.test(cell) ? cell.slice(1, -1).replaceAll('""', '"').trim() : cell;

function split(line: string, separator: string): string[] {
  const cells = separator === SPACES ? splitAtSpaces(line) : splitAt(line, separator);
  const texts = cells.map((cell) => unquote(cell.trim()));
  return texts.slice(0, texts.findLastIndex(Boolean) + 1);
}

/** A line goes on while a quote that began a cell is open. */
function* linesOf(text: string): Generator<{ line: number; text: string }> {
  let line = 1;
  for (const [own] of text.matchAll(/(?:(?<![^\n,;\t|])"(?:[^"]|""){0,4096}"|[^\n"]+|"){0,20000}\n?/g)) {
    if (own.length > MAX_LINE_LENGTH) throw new InputError(`this line is too long for a table; ${FORMATS}`, { line });
    if (/\S/.test(own)) yield { line, text: own.replace(/\n$/, '') };
    line += own.includes('"') ? own.split('\n').length - 1 : 1;
  }
}

function findSeparator(lines: readonly string[]): string | undefined {
  const most = (test: (line: string) => boolean): boolean => 2 * lines.filter(test).length > lines.length;
  const parts = (separator: string): boolean => most((line) => split(line, separator).length > 1);
  // "0,5 4,7" has decimal commas.
  const isSpaced = most((line) => /^\s*[\d.]+(,\d+)?( +[\d.]+(,\d+)?)+\s*$/.test(line.replaceAll('\u00a0', ' ')));
  return ['\t', ';', '|', ...(isSpaced ? [] : [',']), SPACES].find(parts);
}

const isData = ({ cells }: Row): boolean => cells.filter(isValue).length >= 2;
const isUnits = ({ cells }: Row): boolean =>
  cells.every((cell) => /^([([].*[)\]]|[mµun]?s|sec|\S*(bps|\/s)|%|dBm?|-|)$/i.test(cell));

/** The last row of words above the data, with the row of units below it if there is one. */
function findNames(above: readonly Row[], width: number): string[] | undefined {
  const [last, before] = above.filter(({ cells }) => cells.length >= 2 && /\p{L}/u.test(cells.join(''))).reverse();
  if (!last) return undefined;
  if (before && before.cells.length >= last.cells.length && isUnits(last)) {
    return before.cells.map((name, index) => `${name} ${last.cells[index] ?? ''}`.trim());
  }
  return last.cells.length >= width ? [...last.cells] : undefined;
}

export function readTable(text: string): Table {
  const sample: { line: number; text: string }[] = [];
  for (const line of linesOf(text)) if (sample.push(line) === SAMPLE_ROWS) break;
  const withDigits = sample.map((line) => line.text).filter((line) => /\d/.test(line) && !COMMENT.test(line));
  const separator = findSeparator(withDigits);
  const rows = sample.map(({ line, text: own }) => ({
    line,
    cells: split(own.replace(COMMENT, ''), separator ?? SPACES),
    isComment: COMMENT.test(own),
  }));
  const sure = rows.findIndex((row) => !row.isComment && isData(row));
  const width = rows[sure]?.cells.length;
  // Rows just above it that have any value are damaged data, and must not pass for a header.
  const first =
    rows.findLastIndex(({ cells, isComment }, index) => index < sure && (isComment || !cells.some(isValue))) + 1;
  const firstRow = rows[first];
  if (separator === undefined || !firstRow || !width)
    throw new InputError(`no line of it has a time and a rate; ${FORMATS}`);
  // Among spaces, any sentence has cells. Only one with a word for each column can be a header.
  const above = rows.slice(0, first).filter(({ cells }) => separator !== SPACES || cells.length === width);
  const header = findNames(
    above.filter(({ isComment }) => !isComment),
    2,
  );
  return {
    separator,
    names: header ?? findNames(above, width),
    *rows(): Generator<Row> {
      for (const { line, text: own } of linesOf(text)) {
        const cells = line < firstRow.line || COMMENT.test(own) ? [] : split(own, separator);
        if (cells.length > 0) yield { line, cells };
      }
    },
  };
}
