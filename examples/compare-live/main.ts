// What `npm start` runs. `npm start -- --help` lists its options.
import { writeFileSync } from 'node:fs';
import { createController } from './controllers.js';
import { type Options, readOptions, UNCONTROLLED } from './options.js';
import { withProgress } from './progress.js';
import { runTrial, type Trial, type TrialResult } from './run.js';
import { formatTable, megabits, milliseconds, percent } from './table.js';

type Row = TrialResult & { name: string };

/** At twice the link's rate the queues are full within seconds, and then nothing changes. */
const UNCONTROLLED_TIMES = { durationMs: 7000, warmupMs: 3000 };
const LEAST_UTILIZATION = 0.7;

async function compare({ names, link, linkBitrate, parallel, samples, ...times }: Options): Promise<Row[]> {
  const sampleLines: string[] = [];
  const plan = (name: string): Trial & { name: string } => ({
    name,
    link,
    ...(name === UNCONTROLLED
      ? { ...UNCONTROLLED_TIMES, sender: 2 * linkBitrate }
      : { ...times, sender: createController(name, linkBitrate) }),
    onSample: samples ? (sample): unknown => sampleLines.push(JSON.stringify({ name, ...sample })) : undefined,
  });
  const controlled = names.filter((name) => name !== UNCONTROLLED).map(plan);
  const batches = names.includes(UNCONTROLLED) ? [[plan(UNCONTROLLED)]] : [];
  while (controlled.length > 0) batches.push(controlled.splice(0, parallel));

  console.error(`Video over HTTP/3, each sender through its own emulated link: ${JSON.stringify(link)}`);
  const rows: Row[] = [];
  for (const batch of batches) {
    const running = Promise.all(batch.map(async (trial) => ({ name: trial.name, ...(await runTrial(trial)) })));
    rows.push(...(await withProgress(batch.map(({ name }) => name).join(', '), batch[0]?.durationMs ?? 0, running)));
  }
  if (samples) writeFileSync(samples, `${sampleLines.join('\n')}\n`);
  return rows;
}

function report(rows: readonly Row[]): string {
  const table = formatTable(
    ['Sender', 'Throughput', 'Link used', 'Median delay', 'p95 delay', 'Packet loss', 'Frame loss'],
    rows.map((row) => [
      row.name,
      megabits(row.throughputBitrate),
      percent(row.utilization),
      milliseconds(row.medianDelayMs),
      milliseconds(row.p95DelayMs),
      percent(row.packetLossRate, 1),
      percent(row.frameLossRate, 1),
    ]),
  );
  const legend = "Throughput is payload; link use includes headers. Delay is one way, from a frame's capture.";
  return ['', table, '', legend, ...judge(rows)].join('\n');
}

function judge(rows: readonly Row[]): string[] {
  const baseline = rows.find(({ name }) => name === UNCONTROLLED);
  if (!baseline || rows.length === 1) return [];
  const meets = (row: Row): boolean => row.utilization >= LEAST_UTILIZATION && row.p95DelayMs < baseline.p95DelayMs / 3;
  const missed = rows.filter((row) => row !== baseline && !meets(row)).map(({ name }) => name);
  const aim = `At least ${percent(LEAST_UTILIZATION)} of the link, at under a third of the uncontrolled p95 delay`;
  return [`${aim}: ${missed.length > 0 ? `missed by ${missed.join(', ')}` : 'met by every controller'}.`];
}

try {
  const options = readOptions();
  const rows = await compare(options);
  console.log(options.json ? JSON.stringify(rows, undefined, 2) : report(rows));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
