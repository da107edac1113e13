// Copies its input to its output, and puts the rows of the Markdown table in it into a page's table with the same head.
// A row replaces the one with the same labels (the left-aligned columns), so part of a table can be measured again.
//   npm start -- glide | node bench/update-table.mjs docs/real-networks.md
import { readFileSync, writeFileSync } from 'node:fs';
import { text } from 'node:stream/consumers';

const isRow = (line) => line?.startsWith('|');
const cellsOf = (line) =>
  line
    .split('|')
    .slice(1, -1)
    .map((cell) => cell.trim());
const squeeze = (line, columns) => cellsOf(line).slice(0, columns).join(' | ');

function fail(message) {
  console.error(message);
  process.exit(1);
}

const [page] = process.argv.slice(2);
if (!page) fail('Give the page that has the table.');
const input = await text(process.stdin);
process.stdout.write(input);
const [head, rule, ...rows] = input.split('\n').filter(isRow);
if (rows.length === 0) fail(`There is no table in the input, so ${page} is unchanged.`);

const lines = readFileSync(page, 'utf8').split('\n');
const start = lines.findIndex((line) => isRow(line) && squeeze(line) === squeeze(head));
if (start < 0) fail(`${page} has no table with the head ${squeeze(head)}.`);
let end = start + 2;
while (isRow(lines[end])) end++;

const labels = cellsOf(rule).filter((cell) => !cell.endsWith(':')).length;
const merged = new Map([...lines.slice(start + 2, end), ...rows].map((row) => [squeeze(row, labels), row]));
lines.splice(start + 2, end - start - 2, ...[...merged.values()].map((row) => `| ${squeeze(row)} |`));
writeFileSync(page, lines.join('\n'));
