import { expect, test } from 'vitest';
import { LossThreshold } from './loss-threshold.js';

const missing = { sequence: 10, sentAtMs: 1000 };
const ahead = (packets, laterMs) => ({ sequence: 10 + packets, sentAtMs: 1000 + laterMs });
const path = (fields) => ({ nowMs: 0, latestRttMs: 80, smoothedRttMs: 80, ...fields });

test.each([
  [{}, 90],
  [{ latestRttMs: 160 }, 180],
  [{ smoothedRttMs: 160 }, 180],
])('with %o a packet is lost after 9/8 of the longer RTT, and the time that the peer may hold', (rtts, waitMs) => {
  const threshold = Object.assign(new LossThreshold(path(rtts)), { holdMs: 4 });
  expect(threshold.lostAtMs(missing, ahead(2, 5))).toBe(1000 + waitMs + 4);
  expect(threshold.lostAtMs(missing, ahead(3, 0))).toBe(-Infinity);
});

test('where the transport bounds its reordering, one packet that left that much later is enough', () => {
  const threshold = new LossThreshold(path({ maxReorderMs: 6 }));
  threshold.onReordered(40);
  expect([5, 6].map((laterMs) => threshold.lostAtMs(missing, ahead(1, laterMs)))).toEqual([1096, -Infinity]);
});

test('reordering adds a wait of a quarter more than was seen, up to 250 ms, which halves every 10 s', () => {
  const now = path({ nowMs: 5000 });
  const threshold = new LossThreshold(now);
  const addedMs = () => threshold.lostAtMs(missing, undefined) - 1090;
  threshold.onReordered(40);
  threshold.onReordered(8);
  expect(addedMs()).toBe(50);
  expect([49, 50].map((laterMs) => threshold.lostAtMs(missing, ahead(3, laterMs)))).toEqual([1140, -Infinity]);
  threshold.onReordered(1000);
  const waitsMs = [14_999, 15_000, 25_000, 125_000].map((nowMs) => Object.assign(now, { nowMs }) && addedMs());
  expect(waitsMs).toEqual([250, 125, 62.5, 0]);
});
