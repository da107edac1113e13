// A thousand video streams on real timers, with both ends of each in this process. Needs --expose-gc.
import { setTimeout as sleep } from 'node:timers/promises';
import { createSession, glide, type Session } from 'paceline';
import { memoryPair, Wire } from './memory-link.js';
import { print } from './report.js';

const STREAMS = 1000;
const VIDEO_BITRATE = 1e6;
const FPS = 30;
const JOINING_MS = 4000;
const WARM_UP_MS = 7000;
const MEASURED_MS = 6000;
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

/** Gives each sender its frames, spread evenly in time. Like a camera, it skips those that it is too late for. */
function startCameras(senders: readonly Session[]): NodeJS.Timeout {
  const frame = new Uint8Array(Math.floor(VIDEO_BITRATE / 8 / FPS));
  const startMs = performance.now();
  let shot = 0;
  return setInterval(() => {
    const elapsedMs = performance.now() - startMs;
    const dueShot = Math.floor((elapsedMs / 1000) * FPS * STREAMS);
    for (shot = Math.max(shot, dueShot - STREAMS); shot < dueShot; shot++) {
      const index = shot % STREAMS;
      if (index / STREAMS <= elapsedMs / JOINING_MS) senders[index]?.send(frame, { maxAgeMs: 200 });
    }
  }, 1);
}

const wire = new Wire(64 * STREAMS);
const link: NodeJS.Timeout = setInterval(() => wire.deliver(), 1);
const bytesBefore: number = await heldBytes();
const senders: Session[] = [];
const receivers: Session[] = [];
let receivedBytes = 0;
while (senders.length < STREAMS) {
  const [near, far] = memoryPair(wire, wire);
  senders.push(createSession({ transport: near, controller: glide(), startBitrate: VIDEO_BITRATE }));
  const receiver = createSession({ transport: far, controller: glide() });
  receivers.push(receiver.on('message', (frame) => (receivedBytes += frame.length)));
}

const cameras: NodeJS.Timeout = startCameras(senders);
await sleep(WARM_UP_MS);
const before = { atMs: performance.now(), usage: process.cpuUsage(), receivedBytes };
await sleep(MEASURED_MS);
const elapsedMs: number = performance.now() - before.atMs;
const { user, system } = process.cpuUsage(before.usage);
const deliveredShare: number = ((receivedBytes - before.receivedBytes) * 8000) / elapsedMs / (STREAMS * VIDEO_BITRATE);
clearInterval(cameras);
print({
  what: '1,000 streams of 1 Mbit/s, both ends',
  value: (user + system) / 1000 / elapsedMs,
  unit: 'cores',
  atMost: 1,
});
print({ what: '  video delivered', value: 100 * deliveredShare, unit: '%', atLeast: 99 });

await sleep(IDLE_MS);
const idleBytes: number = ((await heldBytes()) - bytesBefore) / (2 * STREAMS);
print({ what: '  memory of a session that has gone idle', value: idleBytes / 1000, unit: 'kB', atMost: 64 });
clearInterval(link);
for (const session of [...senders, ...receivers]) session.close();
