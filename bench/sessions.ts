// A server's thousand sessions of video, on real timers. Their peers run on a second thread. Needs --expose-gc.
import { once } from 'node:events';
import { type EventLoopUtilization, performance } from 'node:perf_hooks';
import { setTimeout as sleep } from 'node:timers/promises';
import { Worker } from 'node:worker_threads';
import { createSession, glide, type Session } from 'paceline';
import { print } from './support/report.js';
import { SharedWire, sharedTransports } from './support/shared-wire.js';

const STREAMS: number = Number(process.env.STREAMS ?? 1000);
const VIDEO_BITRATE = 1e6;
const FPS = 30;
const SHOT_MS: number = 1000 / FPS / STREAMS;
const DEADLINE_MS = 200;
const JOINING_MS = 4000;
/** Past the first keepalives, whose new paths through the code make V8 compile it again. */
const WARM_UP_MS = 14_000;
const MEASURED_MS = 10_000;
/** Past the keepalive that lets a quiet session give back its buffers. */
const IDLE_MS = 11_000;

/** Buffers count too, though they lie outside the heap proper. */
async function heldBytes(): Promise<number> {
  if (!globalThis.gc) throw new Error('run this benchmark with node --expose-gc');
  for (let pass = 0; pass < 3; pass++) {
    globalThis.gc();
    await sleep(20);
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

/** Gives each sender its frames, spread evenly in time. One that the process is late for has that much less time. */
function startCameras(senders: readonly Session[]): NodeJS.Timeout {
  const frame = new Uint8Array(Math.floor(VIDEO_BITRATE / 8 / FPS));
  const startMs = performance.now();
  let shot = 0;
  return setInterval(() => {
    const elapsedMs = performance.now() - startMs;
    for (; shot * SHOT_MS < elapsedMs; shot++) {
      const index = shot % STREAMS;
      const maxAgeMs = shot * SHOT_MS + DEADLINE_MS - elapsedMs;
      if (maxAgeMs > 0 && index / STREAMS <= elapsedMs / JOINING_MS) senders[index]?.send(frame, { maxAgeMs });
    }
  }, 1);
}

const [out, back] = [SharedWire.allocate(), SharedWire.allocate()];
// A worker does not inherit the TypeScript loader.
const peers = new Worker("import('tsx/esm/api').then((tsx) => (tsx.register(), import('./bench/support/peers.ts')))", {
  eval: true,
  execArgv: [],
  workerData: [STREAMS, back, out],
});
await once(peers, 'message');
const bytesBefore: number = await heldBytes();
const senders: Session[] = sharedTransports(STREAMS, out, back).map((transport) =>
  createSession({ transport, controller: glide(), startBitrate: VIDEO_BITRATE }),
);

const snapshot = (): { atMs: number; frames: number; ours: EventLoopUtilization; theirs: EventLoopUtilization } => ({
  atMs: performance.now(),
  frames: senders.reduce((total, sender) => total + sender.stats().messages.delivered, 0),
  ours: performance.eventLoopUtilization(),
  theirs: peers.performance.eventLoopUtilization(),
});
const cameras: NodeJS.Timeout = startCameras(senders);
await sleep(WARM_UP_MS);
const before = snapshot();
await sleep(MEASURED_MS);
const after = snapshot();
clearInterval(cameras);

const elapsedMs: number = after.atMs - before.atMs;
const busyCores = (side: 'ours' | 'theirs'): number => (after[side].active - before[side].active) / elapsedMs;
const deliveredShare: number = ((after.frames - before.frames) * 1000) / elapsedMs / (STREAMS * FPS);
print({ what: `${STREAMS} sessions that send 1 Mbit/s of video`, value: busyCores('ours'), unit: 'cores', atMost: 1 });
print({ what: '  frames delivered', value: 100 * deliveredShare, unit: '%', atLeast: 99 });
print({ what: '  their peers, which receive it', value: busyCores('theirs'), unit: 'cores', atMost: 1 });

await sleep(IDLE_MS);
const idleBytes: number = ((await heldBytes()) - bytesBefore) / STREAMS;
print({ what: '  memory of a sender that has gone idle', value: idleBytes / 1000, unit: 'kB', atMost: 64 });
for (const session of senders) session.close();
await peers.terminate();
