import { expect, test } from 'vitest';
import { equationWindow, lossEventRateFor, packetIntervalMs } from './equation.js';

test.each([
  [0.001, 38.38],
  [0.01, 11.23],
  [0.05, 3.69],
  [0.1, 1.77],
])('a loss event rate of %f gives %f packets per RTT', (lossEventRate, packets) => {
  expect(equationWindow(lossEventRate)).toBeCloseTo(packets, 2);
});

test('a longer time-out matters only under heavy loss', () => {
  const slowdown = (p: number) => packetIntervalMs(p, 50, 1000) / packetIntervalMs(p, 50);
  expect(slowdown(0.0001)).toBeLessThan(1.01);
  expect(slowdown(0.3)).toBeGreaterThan(4);
});

test.each([0.01, 0.5, 2, 11, 1000, 100_000])('inverts at a window of %f', (packets) => {
  expect(equationWindow(lossEventRateFor(packets)) / packets).toBeCloseTo(1, 6);
});

test('inverts to a probability when no rate gives the window', () => {
  expect(lossEventRateFor(0)).toBe(1);
  expect(lossEventRateFor(Infinity)).toBeGreaterThan(0);
});
