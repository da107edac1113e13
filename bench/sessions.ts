// A thousand video streams on real timers, with both ends of each in this process. Needs --expose-gc.
import { setTimeout as sleep } from 'node:timers/promises';
import { createSession, glide, type Session } from 'paceline';
import { type MemoryTransport, memoryPair } from './memory-link.js';
import { print, type Row } from './report.js';

const STREAMS = 1000;
const VIDEO_BITRATE = 1e6;
const FRAME_MS: number = 1000 / 30;
const JOINING_MS = 3001;
const WARM_UP_MS = 6000;
const MEASURED_MS = 6000;
/** Past the keepalive that lets a quiet session give back its buffers. */
const IDLE_MS = 11_000;

interface Stream {
  readonly sessions: readonly [sender: Session, receiver: Session];
  readonly transports: readonly MemoryTransport[];
  nextFrameAtMs: number;
}

function open(index: number, onFrame: (frame: Uint8Array) => void): Stream {
  const [near, far] = memoryPair(64);
  const limits = { startBitrate: VIDEO_BITRATE, maxBitrate: VIDEO_BITRATE };
  const sender = createSession({ transport: near, controller: glide(), ...limits });
  const receiver = createSession({ transport: far, controller: glide() }).on('message', onFrame);
  const nextFrameAtMs = performance.now() + (JOINING_MS * index) / STREAMS;
  return { sessions: [sender, receiver], transports: [near, far], nextFrameAtMs };
}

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

async function manySessions(): Promise<Row[]> {
  const frame = new Uint8Array(Math.floor((VIDEO_BITRATE * FRAME_MS) / 8000));
  const bytesBefore = await heldBytes();
  let receivedBytes = 0;
  let isSending = true;
  const streams = Array.from({ length: STREAMS }, (_, index) => open(index, (data) => (receivedBytes += data.length)));
  const ticker = setInterval(() => {
    const nowMs = performance.now();
    for (const stream of streams) {
      for (const transport of stream.transports) transport.deliver();
      if (!isSending || nowMs < stream.nextFrameAtMs) continue;
      stream.sessions[0].send(frame, { maxAgeMs: 200 });
      // Like a camera, it skips the frames that it is too late for.
      while (stream.nextFrameAtMs <= nowMs) stream.nextFrameAtMs += FRAME_MS;
    }
  }, 2);

  await sleep(WARM_UP_MS);
  receivedBytes = 0;
  const startMs = performance.now();
  const startUsage = process.cpuUsage();
  await sleep(MEASURED_MS);
  const elapsedMs = performance.now() - startMs;
  const { user, system } = process.cpuUsage(startUsage);
  const carriedShare = (receivedBytes * 8000) / elapsedMs / (STREAMS * VIDEO_BITRATE);

  isSending = false;
  await sleep(IDLE_MS);
  const idleBytes = ((await heldBytes()) - bytesBefore) / (2 * STREAMS);
  clearInterval(ticker);
  for (const session of streams.flatMap((stream) => stream.sessions)) session.close();
  return [
    {
      what: '1,000 streams of 1 Mbit/s, both ends',
      value: (user + system) / 1000 / elapsedMs,
      unit: 'cores',
      atMost: 1,
    },
    { what: '  video delivered', value: 100 * carriedShare, unit: '%', atLeast: 99 },
    { what: '  memory of a session that has gone idle', value: idleBytes / 1000, unit: 'kB', atMost: 64 },
  ];
}

(await manySessions()).forEach(print);
