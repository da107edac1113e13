// What `npm start` runs. `npm start -- --help` lists its options.
import { writeFileSync } from 'node:fs';
import { createController } from '../support/controllers.js';
import { inBatches, withProgress } from '../support/progress.js';
import { formatTable, megabits, milliseconds, percent } from '../support/table.js';
import { judge, type Row } from './aims.js';
import { type Options, readOptions, UNCONTROLLED } from './options.js';
import { runTrial, type Trial } from './run.js';

/** At twice the link's rate the queues are full within seconds, and then nothing changes. */
const UNCONTROLLED_TIMES = { durationMs: 7000, warmupMs: 3000 };

async function compare({ names, link, linkBitrate, parallel, samples, ...times }: Options): Promise<Row[]> {
  const sampleLines: string[] = [];
  const plan = (name: string): Trial & { name: string } => ({
    name,
    link,
    ...(name === UNCONTROLLED
      ? { ...(times.durationMs < UNCONTROLLED_TIMES.durationMs ? times : UNCONTROLLED_TIMES), sender: 2 * linkBitrate }
      : { ...times, sender: createController(name, linkBitrate) }),
    onSample: samples ? (sample): unknown => sampleLines.push(JSON.stringify({ name, ...sample })) : undefined,
  });
  const controlled = names.filter((name) => name !== UNCONTROLLED).map(plan);
  const batches = names.includes(UNCONTROLLED) ? [[plan(UNCONTROLLED)]] : [];
  batches.push(...inBatches(controlled, parallel));

  console.error(`Video over HTTP/3, each sender through its own emulated link: ${JSON.stringify(link)}`);
  const rows: Row[] = [];
  for (const batch of batches) {
    const running = Promise.all(batch.map(async (trial) => ({ name: trial.name, ...(await runTrial(trial)) })));
    rows.push(...(await withProgress(batch.map(({ name }) => name).join(', '), batch[0]?.durationMs ?? 0, running)));
  }
  if (samples) writeFileSync(samples, `${sampleLines.join('\n')}\n`);
  return rows;
}

function report(rows: readonly Row[], { link }: Options): string {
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
  return ['', table, '', legend, ...judge(rows, link)].join('\n');
}

try {
  const options = readOptions();
  const rows = await compare(options);
  console.log(options.json ? JSON.stringify(rows, undefined, 2) : report(rows, options));
} catch (error) {
  console.error((error as Error).message);
  process.exitCode = 1;
}
