import { setImmediate as nextTurn } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import { runInNewContext } from 'node:vm';
import { glide } from 'paceline';
import { expect, test } from 'vitest';
import { lossy, pair, seededRandom } from '../packages/core/src/testing/pair.js';

const HOUR_MS = 3_600_000;

setFlagsFromString('--expose-gc');
const collect = runInNewContext('gc');

async function heldBytes() {
  // Buffers are freed off the main thread, and a WeakRef holds until the turn ends.
  for (let pass = 0; pass < 2; pass++) {
    await nextTurn();
    collect();
  }
  const { heapUsed, arrayBuffers } = process.memoryUsage();
  return heapUsed + arrayBuffers;
}

test("24 hours on a lossy link take no more memory than 2, and the wire's clock wraps unnoticed", async () => {
  const { time, a, b, forward, backward, errors } = pair({ controller: glide(), repair: 'retransmit' });
  forward.route = lossy(0.05, seededRandom(1));
  backward.route = lossy(0.05, seededRandom(2));
  b.removeAllListeners('message');
  const unrepaired = a.channel(1);
  const data = new Uint8Array(1500);
  time.every(2000, () => {
    a.send(data, { maxAgeMs: 1000 });
    unrepaired.send(data);
    forward.sent.length = backward.sent.length = 0;
  });

  time.run(2 * HOUR_MS);
  const earlyBytes = await heldBytes();
  const earlyPackets = a.stats().packetsSent;
  time.run(22 * HOUR_MS);
  const grownBytes = (await heldBytes()) - earlyBytes;

  const { packetsSent, rttMs, messages } = a.stats();
  // Less than one pointer for each packet.
  expect(grownBytes / (packetsSent - earlyPackets)).toBeLessThan(4);
  expect(rttMs).toBeCloseTo(40, 0);
  expect(messages.delivered).toBeGreaterThan(0.9 * 86_400);
  expect(errors).toEqual([]);
});

test('1,000 sessions closed in mid-stream leave no timer, and nothing holds on to them', async () => {
  const remains = Array.from({ length: 500 }, (_, seed) => {
    const { time, a, b, clocks } = pair({ controller: glide(), seed });
    time.every(33, () => a.send(new Uint8Array(3000)), 200);
    time.run(190);
    (seed % 2 ? a : b).close();
    time.run(100);
    expect([a.closed, b.closed, clocks[0].timers.size, clocks[1].timers.size]).toEqual([true, true, 0, 0]);
    return [new WeakRef(a), new WeakRef(b)];
  }).flat();
  await heldBytes();
  expect(remains.filter((session) => session.deref()).length).toBe(0);
});
