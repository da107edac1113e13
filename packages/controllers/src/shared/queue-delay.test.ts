import { expect, test } from 'vitest';
import { QueueDelay } from './queue-delay.js';

const OFFSET_MS = -5e6;

/** A packet over a path of 20 ms each way, plus the given waits, to a peer whose clock gains `drift`. */
function add(delay, sentAtMs, { outMs = 0, backMs = 0, drift = 0, timed = true } = {}) {
  const latestRttMs = 40 + outMs + backMs;
  const arrivedAtMs = (sentAtMs + 20 + outMs) * (1 + drift) + OFFSET_MS;
  return delay.add(
    { sentAtMs, arrivedAtMs, timed },
    { nowMs: sentAtMs + latestRttMs, latestRttMs, minRttMs: 40, hasRtt: true },
  );
}

test('measures the queue on the way out, and not one on the way back', () => {
  const delay = new QueueDelay();
  expect([add(delay, 0), add(delay, 10, { outMs: 30 }), add(delay, 20, { backMs: 80 })]).toEqual([0, 30, 0]);
});

test('sees a queue that was there before it, and skips a packet whose time is not known', () => {
  const delay = new QueueDelay();
  expect([add(delay, 0, { outMs: 50 }), add(delay, 10, { timed: false })]).toEqual([50, 50]);
});

test.each([300e-6, -300e-6])('does not take a drift of %f between the clocks for a queue', (drift) => {
  const delay = new QueueDelay();
  for (let atMs = 0; atMs < 300_000; atMs += 500) expect(add(delay, atMs, { drift })).toBeLessThan(0.5);
  expect(add(delay, 300_000, { drift, outMs: 25 })).toBeCloseTo(25, 0);
});

test('takes a longer route as its base once the window has passed', () => {
  const delay = new QueueDelay(10_000);
  add(delay, 0);
  expect([add(delay, 9000, { outMs: 60 }), add(delay, 11_000, { outMs: 60 })]).toEqual([60, 0]);
});
