// A greedy session against the bare WebTransport, over HTTP/3 on loopback with both ends in this process.
//   node scripts/node24.mjs --import tsx bench/http3.ts [CONTROLLER...]
import { setTimeout as sleep } from 'node:timers/promises';
import { median } from '@paceline/core';
import { parseHash } from '@paceline/webtransport';
import { createSession, fromWebTransport, type WebTransportLike } from 'paceline';
import { createCertificate } from '../packages/node/src/certificate.js';
import { chooseStack } from '../packages/node/src/stacks/choose.js';
import { createController } from './support/controllers.js';
import { print } from './support/report.js';

const HANDSHAKE_TIMEOUT_MS = 10_000;
const WARM_UP_MS = 2000;
const ROUND_MS = 1000;
const ROUNDS = 3;
/** Reads and writes that the bare sender keeps waiting, so that neither stream ever idles. */
const BARE_CALLS = 32;

const message = new Uint8Array(1100).fill(7);

/** Sends as fast as it can from the near end to the far end. Returns its stop. */
type Flow = (near: WebTransportLike, far: WebTransportLike, onArrival: () => void) => () => void;

/** It is not slowed for the few datagrams that it loses, so it carries at least what it could without loss. */
const bare: Flow = (near, far, onArrival) => {
  const writer = (near.datagrams.createWritable?.() ?? near.datagrams.writable)?.getWriter();
  const reader = far.datagrams.readable.getReader();
  let isRunning = true;
  async function write(): Promise<void> {
    while (isRunning) await writer?.write(message);
  }
  async function read(): Promise<void> {
    while (!(await reader.read()).done) onArrival();
  }
  for (let call = 0; call < BARE_CALLS; call++) Promise.allSettled([write(), read()]);
  return (): void => {
    isRunning = false;
    near.close();
  };
};

const controlled =
  (name: string): Flow =>
  (near, far, onArrival) => {
    const options = { controller: createController(name, 1e6), maxBitrate: 10e9 };
    createSession({ transport: fromWebTransport(far), ...options }).on('message', onArrival);
    const sender = createSession({ transport: fromWebTransport(near), ...options });
    sender.on('drain', () => sender.send(message)).send(message);
    return (): void => sender.close();
  };

const stack = await chooseStack();
if (stack.name === 'http2') throw new Error('This needs HTTP/3. Run it through scripts/node24.mjs.');
const certificate = await createCertificate();
let accept: (far: WebTransportLike) => void;
const server = await stack.serve({
  address: '127.0.0.1',
  port: 0,
  certificate,
  onSession: (far: WebTransportLike): void => accept(far),
  onError: console.error,
});

/** The payload that arrives, on a connection of its own. */
async function measureBitrate(flow: Flow): Promise<number> {
  const accepted = new Promise<WebTransportLike>((resolve) => {
    accept = resolve;
  });
  const near = stack.open(
    `https://127.0.0.1:${server.port}/`,
    {
      serverCertificateHashes: [{ algorithm: 'sha-256', value: parseHash(certificate.hash) }],
    },
    HANDSHAKE_TIMEOUT_MS,
  );
  const [far] = await Promise.all([accepted, near.ready]);
  let arrivals = 0;
  const stop = flow(near, far, () => arrivals++);
  await sleep(WARM_UP_MS);
  const [startMs, before] = [performance.now(), arrivals];
  await sleep(ROUND_MS);
  const bitrate = ((arrivals - before) * message.length * 8000) / (performance.now() - startMs);
  stop();
  await Promise.allSettled([near.closed, far.closed]);
  return bitrate;
}

const names = process.argv.length > 2 ? process.argv.slice(2) : ['glide'];
const runs = [bare, ...names.map(controlled)].map((flow) => ({ flow, bitrates: [] as number[] }));
// They take turns, so that a busy moment of the machine falls on all.
for (let round = 0; round < ROUNDS; round++) {
  for (const { flow, bitrates } of runs) bitrates.push(await measureBitrate(flow));
}
await server.close();

const [bareBitrate = 0, ...bitrates] = runs.map((run) => median(run.bitrates));
print({ what: `HTTP/3 on loopback, bare ${stack.name}`, value: bareBitrate / 1e6, unit: 'Mbit/s' });
bitrates.forEach((bitrate, index) => {
  print({ what: `  a session with ${names[index]}`, value: bitrate / bareBitrate, unit: '×', atLeast: 0.85 });
});
