// Holds the simulator against ns-2, and prints a table. docs/validation.md has the method.
//   npm run validate [-- GROUP]
import { type Cell, cells, type Figures } from './cells.js';
import { agrees, measure } from './measure.js';

const SEEDS = 5;
const COLUMNS = ['Cell', 'Goodput, Mbit/s', 'Off by', 'Queue delay, ms', 'θ', 'Allowed', 'Result'];

const printRow = (texts: readonly string[]): void => console.log(`| ${texts.join(' | ')} |`);

function describe({ name, ns2, within }: Cell, ours: Figures): string[] {
  const both = (figure: keyof Figures, digits: number): string =>
    ns2[figure] === undefined ? '' : `${ours[figure]?.toFixed(digits)} (${ns2[figure].toFixed(digits)})`;
  const percent = Math.round(100 * (ours.goodputMbps / ns2.goodputMbps - 1));
  const allowed = within ? `${100 * within.goodput}%${ns2.theta === undefined ? '' : `, θ ${within.theta}`}` : '';
  const offBy = `${percent > 0 ? '+' : ''}${percent}%`;
  return [name, both('goodputMbps', 2), offBy, both('queueDelayMs', 1), both('theta', 2), allowed];
}

const pattern = process.argv[2] ?? '';
const chosen = cells.filter(({ name }) => name.startsWith(pattern));
if (chosen.length === 0) {
  console.error(`No cell's name begins with "${pattern}". Give a group from A to F, or nothing for all.`);
  process.exit(2);
}

console.log(`Means of ${SEEDS} seeds, with ns-2's in brackets.\n`);
printRow(COLUMNS);
printRow(COLUMNS.map(() => '---'));
const verdicts = chosen.flatMap((cell) => {
  const ours = measure(cell, SEEDS);
  const verdict = agrees(cell, ours);
  printRow([...describe(cell, ours), verdict === undefined ? 'not judged' : verdict ? 'agrees' : 'MISSES']);
  return verdict ?? [];
});
console.log(
  `\n${verdicts.filter(Boolean).length} of ${verdicts.length} judged cells agree, and ${chosen.length - verdicts.length} more are not judged.`,
);
if (verdicts.includes(false)) process.exitCode = 1;
