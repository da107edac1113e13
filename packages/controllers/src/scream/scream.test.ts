import { expect, test } from 'vitest';
import { Wire } from '../shared/testing/wire.js';
import { scream } from './index.js';
import { ReferenceWindow } from './reference-window.js';

/** A window of 100 packets, on a round trip of 100 ms. */
function setUp() {
  const path = { nowMs: 0, smoothedRttMs: 100, maxPacketBytes: 1000 };
  const window = new ReferenceWindow(path);
  window.setBitrate(8e6);
  return { path, window };
}

test('a loss takes 30% off the window, once in a round trip', () => {
  const { path, window } = setUp();
  const after = (nowMs) => {
    path.nowMs = nowMs;
    window.onLoss();
    return Math.round(window.bytes);
  };
  expect([after(0), after(99), after(100)]).toEqual([70_000, 70_000, 49_000]);
});

test('delay takes off up to half in two round trips, but never the last 3,000 bytes', () => {
  const { path, window } = setUp();
  window.onDelay(0.4);
  expect(window.bytes).toBeCloseTo(100_000 * (1 - 0.2 * 0.99));
  for (; path.nowMs < 200; path.nowMs += 25) window.onDelay(1);
  expect(window.bytes).toBeCloseTo(50_000);
  for (; path.nowMs < 2000; path.nowMs += 25) window.onDelay(1);
  expect(window.bytes).toBe(3000);
});

test.each([
  ['by a packet and 2% when congestion is long past', false, Infinity, 3000 * 0.99],
  ['by a quarter of a packet where congestion last began', true, Infinity, 250 * 0.99],
  ['not at all beyond what the flight allows', false, 100_000, 0],
])('in a round trip the window grows %s', (_, wasCongested, maxAllowedBytes, growthBytes) => {
  const { window } = setUp();
  if (wasCongested) window.onDelay(0);
  window.increase(100_000, 1, maxAllowedBytes);
  expect(window.bytes - 100_000).toBeCloseTo(growthBytes);
});

test('takes its first window from the start rate and the measured round trip', () => {
  const wire = new Wire(scream(), { startBitrate: 2e6, rttMs: 400 });
  wire.path.minRttMs = 400;
  wire.runPast(0);
  expect(wire.figures.referenceWindowBytes).toBeCloseTo(100_000, -3);
});

test('refuses bad options', () => {
  expect(() => scream({ queueDelayTargetMs: 500 })).toThrow(/queueDelayTargetMs must be a number from 10 to 400/);
});
