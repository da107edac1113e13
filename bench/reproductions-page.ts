// Writes docs/reproductions.md and its charts. Only the named sections are run again; the others stay as they are.
import { existsSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { Command } from 'commander';
import { chartToSvg } from '../packages/charts/src/index.js';
import {
  DEFAULT_SEEDS,
  type Reproduced,
  reproduce,
  selectReproductions,
} from '../packages/cli/src/commands/reproduce/run.js';
import { reproductionSection } from '../packages/cli/src/commands/reproduce/views.js';
import { seedList, threadCount } from '../packages/cli/src/options/values.js';
import { escapeMarkdown, sectionToMarkdown, tableToMarkdown } from '../packages/cli/src/report/markdown.js';
import { reproductions } from '../packages/reproductions/src/index.js';

const DOCS = fileURLToPath(new URL('../docs/', import.meta.url));
const PAGE = `${DOCS}reproductions.md`;
const IMAGES = 'images/reproductions/';

const INTRODUCTION = `# Reproductions

The papers' experiments, run again on the [simulator](simulator.md). Each table sets a claim beside what is measured, and
a note says why where the two differ. \`paceline reproduce NAME\` prints the same figures, and \`--html\` draws the charts.

This page is generated. \`npm run docs:reproductions -- NAME...\` runs the named reproductions, or a paper's, or
\`all\`, and rewrites their sections.`;

/** By name. A section begins with the heading "name: title". */
function readSections(): Map<string, string> {
  const blocks = existsSync(PAGE) ? readFileSync(PAGE, 'utf8').split(/^(?=## )/m) : [];
  return new Map(blocks.map((block) => [/^## ([\w.-]+): /.exec(block)?.[1] ?? '', block.trim()]));
}

async function writeSection(done: Reproduced): Promise<string> {
  for (const image of readdirSync(DOCS + IMAGES)) {
    if (image.replace(/-\d+\.svg$/, '') === done.name) rmSync(DOCS + IMAGES + image);
  }
  const images = await Promise.all(
    done.charts.map(async (chart, index) => {
      const path = `${IMAGES}${done.name}-${index + 1}.svg`;
      writeFileSync(DOCS + path, await chartToSvg(chart, done.charts));
      return `![${escapeMarkdown(chart.title)}](${path})`;
    }),
  );
  return [sectionToMarkdown(reproductionSection(done)), ...images].join('\n\n');
}

/** Counted from the section's table, since most sections were written by an earlier run. */
function summaryRow(section: string): string[] {
  const [, name = '', title = ''] = /^## (.*?): (.*)/.exec(section) ?? [];
  const anchor = `${name} ${title}`
    .toLowerCase()
    .replace(/[^\p{L}\p{N}_ -]/gu, '')
    .replaceAll(' ', '-');
  const verdicts = [...section.matchAll(/\| (yes|no)\b[^|]*\|$/gm)].map(([, verdict]) => verdict);
  return [`[${name}](#${anchor})`, title, `${verdicts.filter((one) => one === 'yes').length} of ${verdicts.length}`];
}

async function writePage(fresh: readonly Reproduced[]): Promise<void> {
  mkdirSync(DOCS + IMAGES, { recursive: true });
  const written = new Map<string, string>();
  for (const done of fresh) written.set(done.name, await writeSection(done));
  const earlier = readSections();
  const sections = reproductions.flatMap(({ name }) => written.get(name) ?? earlier.get(name) ?? []);
  const columns = [{ title: 'Name' }, { title: 'Experiment' }, { title: 'Claims that hold', numeric: true }];
  const summary = tableToMarkdown({ columns, rows: sections.map(summaryRow) }, String);
  writeFileSync(PAGE, `${[INTRODUCTION, summary, ...sections].join('\n\n')}\n`);
}

const command = new Command('reproductions-page')
  .argument('[names...]', 'reproductions, papers, or "all"')
  .option('--from <files...>', 'take results from the JSON of "paceline reproduce", in place of running them')
  .option('--seeds <n>', 'a count or a range (default: 3)', seedList)
  .option('-j, --jobs <n>', 'worker threads', threadCount)
  .parse();

const { from = [], seeds = DEFAULT_SEEDS, jobs } = command.opts<{ from?: string[]; seeds?: number[]; jobs?: number }>();
const saved = from.flatMap((file): Reproduced[] => JSON.parse(readFileSync(file, 'utf8')));
const run = await reproduce(selectReproductions(command.args), { seeds, quick: false, threads: jobs });
await writePage([...saved, ...run]);
