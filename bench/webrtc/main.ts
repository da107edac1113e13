// npm run compare:webrtc: the same video over the same link, by WebRTC and by Paceline. docs/webrtc.md has the method.
import { readFileSync } from 'node:fs';
import { resolve } from 'node:path';
import { Command, Option } from 'commander';
import { toMs } from 'paceline/sim';
import { BROWSER_NAMES, type BrowserName } from '../support/browsers.js';
import { CONTROLLER_NAMES } from '../support/controllers.js';
import { withProgress } from '../support/progress.js';
import { formatTable } from '../support/table.js';
import { runCall } from './call.js';
import { type Figures, measure, medians } from './figures.js';
import { LINKS, readLink } from './links.js';
import { type CodecName, FRAME_BYTES, MAX_DURATION_MS, SYSTEMS, type SystemName } from './plan.js';

interface Flags {
  only?: SystemName;
  browser: BrowserName;
  codec: CodecName;
  controller: string;
  duration: string;
  warmup: string;
  runs: number;
  clip?: string;
  json?: boolean;
}

type Row = { link: string } & Partial<Record<SystemName, Figures>>;

const SETTLE_MS: Record<BrowserName, number> = { chromium: 2000, firefox: 6000 };

const COLUMNS: Record<string, (figures: Figures) => string> = {
  'Mbit/s': ({ bitrate }) => (bitrate / 1e6).toFixed(2),
  'Median, ms': ({ medianMs }) => medianMs.toFixed(0),
  'p95, ms': ({ p95Ms }) => p95Ms.toFixed(0),
  'Frozen, %': ({ frozenShare }) => (100 * frozenShare).toFixed(1),
  'Frames/s': ({ framesPerSecond }) => framesPerSecond.toFixed(0),
  Lines: ({ meanHeight }) => (meanHeight ? meanHeight.toFixed(0) : '-'),
  'Key frames': ({ keyFrames }) => keyFrames.toFixed(0),
};

function readClip(path: string | undefined): Uint8Array {
  if (path === undefined) return new Uint8Array(0);
  const clip = readFileSync(resolve(process.env.INIT_CWD ?? '.', path));
  if (clip.length >= 2 * FRAME_BYTES && clip.length % FRAME_BYTES === 0) return clip;
  throw new Error(`--clip must hold two or more raw 640x360 I420 pictures, of ${FRAME_BYTES} bytes each`);
}

function printTable(rows: readonly Row[], systems: readonly SystemName[]): void {
  const cells = (row: Row): string[] =>
    Object.values(COLUMNS).map((format) => systems.map((system) => format(row[system] as Figures)).join(' / '));
  console.log(
    formatTable(
      ['Link', ...Object.keys(COLUMNS)],
      rows.map((row) => [row.link, ...cells(row)]),
    ),
  );
  if (systems.length < SYSTEMS.length) return;
  const ratio = (figure: keyof Figures): string => {
    const product = rows.reduce(
      (all, row) => (all * (row.paceline?.[figure] ?? NaN)) / (row.webrtc?.[figure] ?? NaN),
      1,
    );
    return (product ** (1 / rows.length)).toFixed(2);
  };
  console.log('\nEach cell is WebRTC / Paceline.');
  console.log(
    `As geometric means, Paceline has ${ratio('p95Ms')} of the p95 delay, and ${ratio('bitrate')} of the bitrate.`,
  );
}

async function compare(linkNames: string[], flags: Flags): Promise<void> {
  const { browser, codec, controller, runs } = flags;
  const [durationMs, warmupMs] = [toMs(flags.duration), toMs(flags.warmup)];
  if (durationMs < warmupMs + 1000 || durationMs > MAX_DURATION_MS) {
    throw new Error('--duration must be at least 1 s longer than --warmup, and at most 30 minutes');
  }
  if (!Number.isInteger(runs) || runs < 1) throw new Error('--runs must be a whole number above 0');
  const systems = flags.only ? [flags.only] : SYSTEMS;
  if (browser === 'firefox' && systems.includes('webrtc')) {
    throw new Error('a page in Firefox cannot give frames to WebRTC; add --only paceline');
  }
  const links = (linkNames.length > 0 ? linkNames : Object.keys(LINKS)).map(readLink);
  const clip = readClip(flags.clip);
  const settleMs = SETTLE_MS[browser];

  const rows: Row[] = [];
  for (const { name, link } of links) {
    const row: Row = { link: name };
    for (const system of systems) {
      const plan = { system, codec, controller, durationMs, warmupMs, settleMs };
      const figures: Figures[] = [];
      for (let seed = 1; seed <= runs; seed++) {
        const call = runCall({ plan, browser, link, seed, clip });
        figures.push(measure(await withProgress(`${name}, ${system}`, settleMs + durationMs, call), warmupMs));
      }
      row[system] = medians(figures);
    }
    rows.push(row);
  }
  if (flags.json) console.log(JSON.stringify(rows));
  else printTable(rows, systems);
}

const program = new Command('npm run compare:webrtc --')
  .description(
    "Sends one video through an emulated link, by the browser's WebRTC and by Paceline. Leave the machine idle.",
  )
  .argument('[links...]', `trace files, links in JSON, or names (default: ${Object.keys(LINKS).join(' ')})`)
  .addOption(new Option('--only <system>', 'run one of the two').choices(SYSTEMS))
  .addOption(new Option('--browser <name>').choices(BROWSER_NAMES).default('chromium'))
  .addOption(
    new Option('--codec <name>', '"default" lets each choose').choices(['vp9', 'vp8', 'default']).default('vp9'),
  )
  .addOption(new Option('--controller <name>', "Paceline's").choices(CONTROLLER_NAMES).default('glide'))
  .option('--duration <time>', 'of each call', '40s')
  .option('--warmup <time>', 'left out of the figures', '8s')
  .option('--runs <count>', 'calls on each link, of which the medians are given', Number, 1)
  .option('--clip <file>', 'raw 640x360 I420 pictures, in place of the made-up source')
  .option('--json', 'print JSON in place of the table')
  .action(compare);

await program.parseAsync().catch((error: Error) => program.error(`error: ${error.message}`));
