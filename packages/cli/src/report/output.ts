import { accessSync, constants, statSync, writeFileSync } from 'node:fs';
import { dirname, extname, resolve } from 'node:path';
import { type Command, Option } from 'commander';
import { fileError } from '../input/file-error.js';
import { collect } from '../options/values.js';
import type { CsvRow } from './csv.js';
import type { Report } from './report.js';
import { reportToText } from './text.js';

export interface OutputOptions {
  readonly json?: boolean;
  readonly csv?: boolean;
  readonly html?: boolean | string;
  readonly output?: readonly string[];
}

/** One result in each of its forms. Only those that are asked for are worked out. */
export interface Views {
  report(): Report;
  json(): unknown;
  csv(): readonly CsvRow[];
}

type Format = 'text' | 'json' | 'csv' | 'html';

/** No path means standard output. */
interface Destination {
  readonly format: Format;
  readonly path?: string;
}

const FORMATS: Readonly<Record<string, Format>> = {
  '.txt': 'text',
  '.json': 'json',
  '.csv': 'csv',
  '.html': 'html',
  '.htm': 'html',
};
const DEFAULT_PAGE = 'paceline-report.html';

export function withOutputOptions(command: Command): Command {
  return command
    .optionsGroup('Output (a table unless given):')
    .addOption(new Option('--json', 'print JSON').conflicts('csv'))
    .option('--csv', 'print CSV')
    .option('--html [file]', `write an offline page with charts (to a pipe, or else ${DEFAULT_PAGE})`)
    .option('-o, --output <file>', 'write a .json, .csv, .html or .txt file; may be repeated', collect);
}

const formatOf = (path: string): Format | undefined => FORMATS[extname(path).toLowerCase()];

function destinations({ json, csv, html, output = [] }: OutputOptions): Destination[] {
  if (typeof html === 'string' && formatOf(html) !== 'html') {
    throw new Error(`--html would write to "${html}"; name a .html file, or put --html last`);
  }
  const flagged = (json && 'json') || (csv && 'csv') || (html === true && 'html') || undefined;
  const files = [...output, ...(typeof html === 'string' ? [html] : [])].map((path): Destination => {
    const format = formatOf(path) ?? flagged;
    if (!format) throw new Error(`${path}: the format is unclear; end the name in .json, .csv, .html or .txt`);
    return { format, path };
  });
  const isFiled = (format: Format): boolean => files.some((file) => file.format === format);
  const isPagePiped = flagged === 'html' && !process.stdout.isTTY;
  if (html === true && !isPagePiped && !isFiled('html')) files.push({ format: 'html', path: DEFAULT_PAGE });
  return [{ format: flagged && !isFiled(flagged) ? flagged : 'text' }, ...files];
}

export const wantsCharts = (options: OutputOptions): boolean =>
  destinations(options).some(({ format }) => format === 'html');

/** Fails before a long run, not after it, if its result could not be written or would replace one of its inputs. */
export function checkOutputs(options: OutputOptions, inputs: readonly string[] = []): void {
  for (const { path } of destinations(options)) {
    if (path === undefined) continue;
    if (inputs.some((input) => resolve(input) === resolve(path))) {
      throw new Error(`${path}: this is an input, and would be overwritten; choose another name`);
    }
    try {
      const existing = statSync(path, { throwIfNoEntry: false });
      if (existing?.isDirectory()) throw { code: 'EISDIR' };
      accessSync(existing ? path : dirname(path), constants.W_OK);
    } catch (error) {
      throw fileError(path, error);
    }
  }
}

async function render(format: Format, views: Views, width: number | undefined): Promise<string> {
  switch (format) {
    case 'text':
      return reportToText(views.report(), width);
    case 'json':
      return `${JSON.stringify(views.json(), null, 2)}\n`;
    case 'csv':
      return (await import('./csv.js')).rowsToCsv(views.csv());
    case 'html':
      return (await import('./html.js')).reportToHtml(views.report());
  }
}

function save(path: string, text: string): void {
  try {
    writeFileSync(path, text);
  } catch (error) {
    throw fileError(path, error);
  }
  process.stderr.write(`Wrote ${path}\n`);
}

/** All is rendered before any is written, so that a reader who closes the pipe early does not cost the files. */
export async function deliver(options: OutputOptions, views: Views): Promise<void> {
  const outputs = await Promise.all(
    destinations(options).map(async ({ format, path }) => {
      const width = path === undefined ? process.stdout.columns || undefined : undefined;
      return { path, text: await render(format, views, width) };
    }),
  );
  for (const { path, text } of outputs) {
    if (path === undefined) process.stdout.write(text);
    else save(path, text);
  }
}
