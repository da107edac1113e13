import { expect, test } from 'vitest';
import { Delay } from './delay.js';
import { acked, BYTES, every, pathAt, RTT_MS } from './testing/packets.js';

const STEP_MS = 10;

/** A packet waits this long on the way out, its report this long on the way back, and the peer's clock is off. */
function hear(delay, sentAtMs, { outMs = 0, backMs = 0, skewMs = 0 } = {}) {
  const rttMs = RTT_MS + outMs + backMs;
  delay.onPacket(acked(sentAtMs, outMs + skewMs), BYTES / STEP_MS, pathAt(sentAtMs + rttMs, { latestRttMs: rttMs }));
}

function started() {
  const delay = new Delay(pathAt(0, { hasRtt: false }));
  hear(delay, 0);
  return delay;
}

test('a wait on the way out is queue, and one on the way back lengthens the loop', () => {
  const delay = started();
  every(STEP_MS, STEP_MS, 30_000, (atMs) => hear(delay, atMs, { outMs: Math.min(atMs / 100, 30), backMs: 60 }));
  expect(delay.waitMs).toBeCloseTo(30);
  expect(delay.meanQueueMs).toBeGreaterThan(27);
  expect(delay.loopMs + delay.queueMs).toBeCloseTo(RTT_MS + 90, 0);
});

test.each([1e-3, -1e-3])('a clock that drifts by %f makes no queue and hides none', (drift) => {
  const delay = started();
  every(STEP_MS, STEP_MS, 100_000, (atMs) => hear(delay, atMs, { skewMs: drift * atMs }));
  expect(delay.waitMs).toBeCloseTo(0);
  hear(delay, 100_000, { outMs: 20, skewMs: drift * 100_000 });
  expect(delay.waitMs).toBeCloseTo(20, 1);
});

test("after a swap the first packet shows the old controller's queue", () => {
  const delay = new Delay(pathAt(0, { smoothedRttMs: RTT_MS + 100 }));
  hear(delay, 0, { outMs: 100 });
  expect(delay.waitMs).toBe(100);
});

test('a new base takes the wait into the loop, and is not undone by the next packet', () => {
  const delay = started();
  hear(delay, 10, { outMs: 80 });
  delay.rebase(80);
  hear(delay, 20, { outMs: 80 });
  expect([delay.waitMs, delay.noise.roughness]).toEqual([0, 0]);
  expect(delay.loopMs).toBeCloseTo(RTT_MS + 80, -1);
});

test('only a queue that moves has a swing', () => {
  const swingMs = (outMs) => {
    const delay = started();
    every(STEP_MS, STEP_MS, 20_000, (atMs) => hear(delay, atMs, { outMs: outMs(atMs) }));
    return delay.swingMs;
  };
  expect(swingMs(() => 20)).toBeLessThan(0.1);
  expect(swingMs((atMs) => 20 + 15 * Math.sin(atMs / 100))).toBeGreaterThan(5);
});
