// The viewers of a 1 Mbit/s broadcast that one core serves, on real timers. They run on another thread or process.
//   node scripts/node24.mjs --import tsx bench/broadcast.ts [memory|http3]
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { type ControllerFactory, createSession, type DatagramTransport, glide, type Session } from 'paceline';
import { type Broadcast, createBroadcast } from 'paceline/media';
import { listen } from 'paceline/node';
import { writeMessage } from '../packages/media/src/wire/message.js';
import { memoryTransport, Wire } from './support/memory-link.js';
import { print } from './support/report.js';
import { SharedWire, sharedTransports } from './support/shared-wire.js';

const VIDEO_BITRATE = 1e6;
const FPS = 30;
const FEW_VIEWERS = 80;
const MANY_VIEWERS = 800;
/** They and their relay must fit on two cores. */
const HTTP3_VIEWERS = 30;
const JOINING_MS = 2000;
const WARM_UP_MS = 8000;
const MEASURED_MS = 6000;
const WIRE_DATAGRAMS = 1024;

/** The publisher shares the relay's thread, and must not slow down when that is busy. */
const UNLIMITED: ControllerFactory = {
  name: 'unlimited',
  create: () => ({
    windowBytes: Infinity,
    pacingBitrate: Infinity,
    targetBitrate: VIDEO_BITRATE,
    onFeedback(): void {},
  }),
};

const sessionOn = (transport: DatagramTransport): Session =>
  createSession({ transport, controller: glide(), startBitrate: 1.5 * VIDEO_BITRATE, maxBitrate: 2 * VIDEO_BITRATE });

const toMs = ({ user, system }: NodeJS.CpuUsage): number => (user + system) / 1000;

/** A publisher at a fixed rate, with a key frame every two seconds. */
function startBroadcast(): Broadcast {
  const [out, back] = [new Wire(WIRE_DATAGRAMS), new Wire(WIRE_DATAGRAMS)];
  const channel = createSession({ transport: memoryTransport(out, back), controller: UNLIMITED }).channel(1);
  const data = new Uint8Array(Math.floor(VIDEO_BITRATE / 8 / FPS));
  const config = { codec: 'vp8', codedWidth: 640, codedHeight: 360 };
  const startMs = performance.now();
  let number = 0;
  setInterval(() => {
    // One frame at a time, so that a relay that has fallen behind still reads its feedback.
    if (number < ((performance.now() - startMs) * FPS) / 1000) {
      const picture = { streamId: 1, number, timestampUs: Math.round((1e6 * number) / FPS), data };
      const isKey = number % (2 * FPS) === 0;
      channel.send(
        writeMessage(
          isKey ? { type: 'key', ...picture, config } : { type: 'delta', ...picture, reference: number - 1 },
        ),
      );
      number++;
      out.deliver();
      back.deliver();
    }
  }, 5);
  return createBroadcast({ session: sessionOn(memoryTransport(back, out)) });
}

/** Prints how many viewers would fill a core, and returns that. */
async function measure(
  what: string,
  viewers: readonly Session[],
  busyMs: () => number,
  atLeast?: number,
): Promise<number> {
  const delivered = (): number => viewers.reduce((total, viewer) => total + viewer.stats().messages.delivered, 0);
  await sleep(WARM_UP_MS);
  const before = { frames: delivered(), atMs: performance.now(), busyMs: busyMs() };
  await sleep(MEASURED_MS);
  const elapsedMs = performance.now() - before.atMs;
  const share = (1000 * (delivered() - before.frames)) / (elapsedMs * FPS * viewers.length);
  // A relay that cannot keep up is credited only with what it delivered.
  const perCore = (Math.min(share, 1) * viewers.length * elapsedMs) / (busyMs() - before.busyMs);
  print({ what: `Viewers for each core, with ${viewers.length} ${what}`, value: perCore, unit: '', atLeast });
  print({ what: '  frames delivered', value: 100 * share, unit: '%', atLeast: 99 });
  return perCore;
}

async function inMemory(broadcast: Broadcast): Promise<void> {
  const [out, back] = [SharedWire.allocate(), SharedWire.allocate()];
  // A worker does not inherit the TypeScript loader.
  const peers = new Worker(
    "import('tsx/esm/api').then((tsx) => (tsx.register(), import('./bench/support/peers.ts')))",
    {
      eval: true,
      execArgv: [],
      workerData: [MANY_VIEWERS, back, out],
    },
  );
  await once(peers, 'message');
  const transports = sharedTransports(MANY_VIEWERS, out, back);
  const viewers: Session[] = [];
  const busyMs = (): number => performance.eventLoopUtilization().active;
  async function growTo(count: number, atLeast?: number): Promise<number> {
    const startMs = performance.now();
    for (const transport of transports.slice(viewers.length, count)) {
      const viewer = sessionOn(transport);
      viewers.push(viewer);
      broadcast.add(viewer);
      const waitMs = startMs + (JOINING_MS * viewers.length) / count - performance.now();
      if (waitMs > 0) await sleep(waitMs);
    }
    return measure('in memory', viewers, busyMs, atLeast);
  }
  const few = await growTo(FEW_VIEWERS);
  const many = await growTo(MANY_VIEWERS, MANY_VIEWERS);
  print({ what: `  cost of each, over that with ${FEW_VIEWERS}`, value: few / many, unit: '×', atMost: 1.1 });
  for (const viewer of viewers) viewer.close();
  await peers.terminate();
}

async function overHttp3(broadcast: Broadcast): Promise<void> {
  const viewers: Session[] = [];
  const server = await listen({
    onConnection(transport: DatagramTransport): void {
      const viewer = sessionOn(transport);
      viewers.push(viewer);
      broadcast.add(viewer);
    },
  });
  if (server.protocol !== 'http3') throw new Error('This needs HTTP/3. Run it through scripts/node24.mjs.');
  const clients = fork('bench/support/clients.ts', [server.url, server.certificateHash, String(HTTP3_VIEWERS)]);
  const [news] = await Promise.race([once(clients, 'message'), once(clients, 'exit')]);
  if (news !== 'ready') throw new Error('The viewers could not connect.');
  // QUIC has threads of its own, so this is the whole process.
  const busyMs = (): number => toMs(process.cpuUsage());
  await measure('over HTTP/3', viewers, busyMs);
  clients.kill();
}

const only: string | undefined = process.argv[2];
if (![undefined, 'memory', 'http3'].includes(only)) throw new Error(`Choose memory or http3, not "${only}".`);
const broadcast: Broadcast = startBroadcast();
if (only !== 'http3') await inMemory(broadcast);
if (only !== 'memory') await overHttp3(broadcast);
process.exit(0);
