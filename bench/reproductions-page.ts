// Writes docs/reproductions.md and its charts. Only the named sections are run again; the others stay as they are.
import { existsSync, mkdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { chartToSvg } from '@paceline/charts';
import { sum } from '@paceline/core';
import { type Finding, reproductions } from '@paceline/reproductions';
import { Command } from 'commander';
import {
  DEFAULT_SEEDS,
  type Reproduced,
  reproduce,
  selectReproductions,
} from '../packages/cli/src/commands/reproduce/run.js';
import { describeQuotation } from '../packages/cli/src/commands/reproduce/views.js';
import { seedList, threadCount } from '../packages/cli/src/options/values.js';

const DOCS = fileURLToPath(new URL('../docs/', import.meta.url));
const PAGE = `${DOCS}reproductions.md`;
const IMAGES = 'images/reproductions/';

const introduction = (held: number, claims: number): string => `# Reproductions

The experiments of four papers run again on the [simulator](simulator.md): Choi's on [TFWC](controllers/tfwc.md), Jayaram's
on [TEAR](controllers/tear.md), Yamanegi's on [ImTCP](controllers/imtcp.md) and Barakat's on the [models](models.md).
**${held} of their ${claims} claims hold.** This page lists those that do not, and says why. θ is TCP's share of the throughput,
and CoV is a rate's standard deviation over its mean. K is the number of data cells in a block of error correction.

\`paceline reproduce NAME\` prints an experiment's source, method and every figure, and \`--html\` draws its charts.
\`npm run docs:reproductions -- all\` writes this page from seeds 1 to 3.`;

const escapeMarkdown = (text: string): string => text.replace(/[\\*[\]<|~]|\b_|_\b/g, '\\$&');

/** By name. A section begins with the heading "name: title". */
function readSections(): Map<string, string> {
  const blocks = existsSync(PAGE) ? readFileSync(PAGE, 'utf8').split(/^(?=## )/m) : [];
  return new Map(blocks.map((block) => [/^## ([\w.-]+): /.exec(block)?.[1] ?? '', block.trim()]));
}

function describeFailure({ claim, measured, explanation = '', quoted }: Finding): string {
  const text = `Measured: ${measured}. ${explanation} ${quoted ? describeQuotation(quoted) : ''}`;
  return `- **${escapeMarkdown(claim)}.** ${escapeMarkdown(text.trim())}`;
}

/** An experiment whose claims all hold needs no chart to explain it. */
async function writeSection({ name, title, findings, charts, quick }: Reproduced): Promise<string> {
  if (quick) throw new Error(`${name} was run with --quick, and the page is of full runs`);
  const failed = findings.filter(({ holds }) => !holds);
  const score = `${findings.length - failed.length} of ${findings.length} claims hold.`;
  const heading = `## ${name}: ${escapeMarkdown(title)}`;
  const [chart] = charts;
  const image = `${IMAGES}${name}.svg`;
  rmSync(DOCS + image, { force: true });
  if (failed.length === 0) return `${heading}\n\n${score}`;
  if (chart) writeFileSync(DOCS + image, await chartToSvg(chart, charts));
  const figure = chart ? [`![${escapeMarkdown(chart.title)}](${image})`] : [];
  return [heading, `${score} The rest:`, failed.map(describeFailure).join('\n'), ...figure].join('\n\n');
}

async function writePage(fresh: readonly Reproduced[]): Promise<void> {
  mkdirSync(DOCS + IMAGES, { recursive: true });
  const written = readSections();
  for (const done of fresh) written.set(done.name, await writeSection(done));
  const sections = reproductions.flatMap(({ name }) => written.get(name) ?? []);
  // Counted from the text, since an earlier run may have written some of the sections.
  const scores = sections.map((section) => /^(\d+) of (\d+) claims hold/m.exec(section));
  const total = (group: number): number => sum(scores.map((score) => Number(score?.[group])));
  writeFileSync(PAGE, `${[introduction(total(1), total(2)), ...sections].join('\n\n')}\n`);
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
