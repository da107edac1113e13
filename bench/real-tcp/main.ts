// Each controller's video, over UDP and over HTTP/3, beside one flow of the kernel's CUBIC and then of its BBR.
// It needs Linux, root, iproute2, ethtool and iperf3.
//   node scripts/node24.mjs --import tsx bench/real-tcp/main.ts [CONTROLLER...]
import { spawnSync } from 'node:child_process';
import { constants } from 'node:os';
import { CONTROLLER_NAMES, createController } from '../support/controllers.js';
import { inBatches, withProgress } from '../support/progress.js';
import { formatTable, milliseconds, percent } from '../support/table.js';
import { CARRIERS, CONTEST_MS, type Entrant, type Outcome, predict, prepare, RIVALS } from './contest.js';
import { BOTTLENECK, removeAllNetworks } from './network.js';

/** Each has two contests. This many fit one core. */
const ENTRANTS_AT_ONCE = 3;

function checkMachine(): void {
  if (process.platform !== 'linux' || process.getuid?.() !== 0) {
    throw new Error('This makes network namespaces, which takes Linux and root.');
  }
  const missing = ['ip', 'tc', 'ethtool', 'iperf3', 'sysctl'].filter((tool) => spawnSync(tool, ['--help']).error);
  if (missing.length > 0) throw new Error(`This needs ${missing.join(', ')} on the PATH.`);
}

const cell = ({ share, p95DelayMs }: Outcome): string => `${percent(share)}, ${milliseconds(p95DelayMs)}`;

async function runBatch(entrants: readonly Entrant[]): Promise<string[][]> {
  const contests = await Promise.all(entrants.flatMap((entrant) => RIVALS.map((rival) => prepare(entrant, rival))));
  const label = [...new Set(entrants.map(({ name }) => name))].join(', ');
  const outcomes = await withProgress(label, CONTEST_MS, Promise.all(contests.map((run) => run())));
  return entrants.map((entrant) => {
    const cells = [predict(entrant), ...outcomes.splice(0, RIVALS.length)].map(cell);
    return [entrant.name, entrant.carrier, ...cells];
  });
}

process.on('exit', removeAllNetworks);
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP'] as const) {
  process.on(signal, () => process.exit(128 + constants.signals[signal]));
}

try {
  const names = process.argv.length > 2 ? process.argv.slice(2) : CONTROLLER_NAMES;
  for (const name of names) createController(name, BOTTLENECK.bitrate);
  checkMachine();
  const entrants = names.flatMap((name) => CARRIERS.map((carrier) => ({ name, carrier })));
  const rows: string[][] = [];
  for (const batch of inBatches(entrants, ENTRANTS_AT_ONCE)) rows.push(...(await runBatch(batch)));
  console.log(formatTable(['Controller', 'Over', 'Simulated CUBIC', "Linux's CUBIC", "Linux's BBR"], rows, 2));
  console.log("\nEach cell: the video's share of the link, and its p95 frame delay.");
} catch (error) {
  console.error((error as Error).message);
  process.exit(1);
}
