// Checks the simulator's "QUIC underneath" against real HTTP/3: the same video, session and link in both.
//   node scripts/node24.mjs --import tsx bench/quic-model.ts [SENDER...]
import { mean } from '@paceline/core';
import type { ControllerFactory } from 'paceline';
import type { LinkSpec } from 'paceline/sim';
import { runTrial, type Trial } from './live/run.js';
import { SIMULATED_VIDEO } from './live/video.js';
import { createController } from './support/controllers.js';
import { inBatches, withProgress } from './support/progress.js';
import { p95FrameDelayMs, simulateSeeds } from './support/seeds.js';
import { formatTable, percent } from './support/table.js';

const LINK_BITRATE = 5e6;
const TIMES = { durationMs: 30_000, warmupMs: 10_000 };
const PARALLEL = 8;

const steady: LinkSpec = { bitrate: `${LINK_BITRATE}bps`, delay: '20ms', queue: { time: '100ms' } };
/** On the last three, loss shrinks QUIC's own window. */
const LINKS: Record<string, LinkSpec> = {
  steady,
  '20 ms queue': { ...steady, queue: { time: '20ms' } },
  '2% loss': { ...steady, loss: '2%' },
  '0.5% loss, 150 ms RTT': { ...steady, loss: '0.5%', delay: '75ms' },
};

/** Twice the link's rate whatever happens, on one connection, which leaves everything to QUIC. */
const fixed: ControllerFactory = {
  name: 'fixed',
  create: () => ({
    windowBytes: Infinity,
    pacingBitrate: Infinity,
    targetBitrate: 2 * LINK_BITRATE,
    feedbackIntervalMs: 20,
    onFeedback: (): void => {},
  }),
};

interface Figures {
  utilization: number;
  rttMs: number;
  p95DelayMs: number;
}

async function measure(sender: ControllerFactory, link: LinkSpec): Promise<Figures> {
  const rttsMs: number[] = [];
  const onSample: Trial['onSample'] = ({ atMs, session }) => {
    if (atMs > TIMES.warmupMs && session?.rttMs) rttsMs.push(session.rttMs);
  };
  return {
    ...(await runTrial({ sender, link, ...TIMES, spread: sender !== fixed, onSample })),
    rttMs: mean(rttsMs),
  };
}

function predict(controller: ControllerFactory, link: LinkSpec, window: 'quiche' | 'cubic'): Figures {
  const quic = { window, spread: controller !== fixed };
  const times = { duration: `${TIMES.durationMs}ms`, warmup: `${TIMES.warmupMs}ms` };
  const meanOf = simulateSeeds({ ...times, link, flows: [{ controller, source: SIMULATED_VIDEO, quic }] });
  return {
    utilization: meanOf((result) => result.link.utilization),
    rttMs: meanOf(({ flows }) => flows[0]?.meanRttMs),
    p95DelayMs: meanOf(p95FrameDelayMs),
  };
}

const names = process.argv.length > 2 ? process.argv.slice(2) : ['fixed', 'cubic', 'tfrc', 'glide'];
const cases = names.flatMap((name) => {
  const sender = name === 'fixed' ? fixed : createController(name, LINK_BITRATE);
  return Object.entries(LINKS).map(([label, link]) => ({ name, sender, label, link }));
});

const rows: string[][] = [];
for (const batch of inBatches(cases, PARALLEL)) {
  const running = Promise.all(batch.map(async (one) => ({ ...one, real: await measure(one.sender, one.link) })));
  const senders = [...new Set(batch.map(({ name }) => name))].join(', ');
  for (const { name, sender, label, link, real } of await withProgress(senders, TIMES.durationMs, running)) {
    const three = [real, predict(sender, link, 'quiche'), predict(sender, link, 'cubic')];
    const delays = (key: keyof Figures): string => three.map((figures) => Math.round(figures[key]) || '-').join(' / ');
    const used = three.map(({ utilization }) => percent(utilization)).join(' / ');
    // Under the fixed sender too few frames arrive whole for a percentile.
    rows.push([name, label, used, delays('rttMs'), sender === fixed ? '' : delays('p95DelayMs')]);
  }
}
console.log(formatTable(['Sender', 'Link', 'Link used', 'Mean RTT, ms', 'p95 frame delay, ms'], rows, 2));
console.log('\nEach cell: real HTTP/3 / simulated with quic "quiche" / simulated with quic "cubic".');
