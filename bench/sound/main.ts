// npm run measure:sound: how much sound is concealed, and how far the picture is from it. docs/call.md has the method.
import { median } from '@paceline/core';
import { Command, Option } from 'commander';
import { type LinkSpec, toMs } from 'paceline/sim';
import { BROWSER_NAMES, type BrowserName } from '../support/browsers.js';
import { formatTable, megabits, milliseconds, percent } from '../support/table.js';
import { CLEAR_LINK, runCall } from './call.js';
import { type Figures, measure } from './figures.js';

interface Flags {
  browser: BrowserName;
  bitrate: string;
  loss: string;
  jitter: string;
  duration: string;
  seed: string;
  json?: boolean;
}

const SIDES = ['up', 'down', 'both'];
const WARMUP_MS = 8000;
const IN_STEP_MS = 60;

const COLUMNS: Record<string, (figures: Figures) => string> = {
  Video: ({ videoBitrate }) => megabits(videoBitrate),
  Frozen: ({ frozenShare }) => percent(frozenShare, 1),
  Concealed: ({ concealedShare }) => percent(concealedShare, 2),
  Silent: ({ silentShare }) => percent(silentShare, 2),
  'Sound delay': ({ soundDelaysMs }) => milliseconds(median(soundDelaysMs)),
  'Flash after beep': ({ skewsMs }) => milliseconds(median(skewsMs)),
  'Furthest apart': ({ skewsMs }) => milliseconds(Math.max(...skewsMs.filter(Number.isFinite).map(Math.abs))),
  Missed: ({ skewsMs }) => `${skewsMs.filter((skewMs) => skewMs === Infinity).length}`,
  [`Within ${IN_STEP_MS} ms`]: ({ skewsMs }) =>
    `${skewsMs.filter((skewMs) => Math.abs(skewMs) <= IN_STEP_MS).length} of ${skewsMs.length}`,
};

async function run(sides: string[], { browser, bitrate, loss, jitter, duration, seed, json }: Flags): Promise<void> {
  const unknown = sides.find((side) => !SIDES.includes(side));
  if (unknown) throw new Error(`a side must be one of ${SIDES.join(', ')}, got ${unknown}`);
  const link: LinkSpec = { bitrate, delay: '20ms', loss, jitter };
  const rows: (Figures & { side: string })[] = [];
  for (const side of sides) {
    const links = { up: side === 'down' ? CLEAR_LINK : link, down: side === 'up' ? CLEAR_LINK : link };
    const times = { warmupMs: WARMUP_MS, durationMs: toMs(duration) };
    rows.push({ side, ...measure(await runCall({ ...links, ...times, browser, seed: Number(seed) })) });
  }
  const cells = rows.map((row) => [row.side, ...Object.values(COLUMNS).map((format) => format(row))]);
  console.log(json ? JSON.stringify(rows) : formatTable(['Bad link', ...Object.keys(COLUMNS)], cells));
}

await new Command('npm run measure:sound --')
  .argument('[sides...]', `where the bad link is, as seen from the clients: ${SIDES.join(', ')}`, ['up', 'down'])
  .addOption(new Option('--browser <name>', 'the browser').choices(BROWSER_NAMES).default('chromium'))
  .option('--bitrate <rate>', "the bad link's capacity", '1.5Mbps')
  .option('--loss <share>', 'its random loss', '5%')
  .option('--jitter <time>', 'its most extra delay', '30ms')
  .option('--duration <time>', 'of each call, after its warm-up', '32s')
  .option('--seed <number>', 'of the links', '1')
  .option('--json', 'print every cue')
  .action(run)
  .parseAsync()
  .catch((error: Error) => {
    console.error(error.message);
    process.exitCode = 1;
  });
