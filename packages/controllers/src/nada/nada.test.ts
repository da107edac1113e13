import { expect, test } from 'vitest';
import { every, Wire } from '../shared/testing/wire.js';
import { nada } from './index.js';
import { warp } from './signal.js';

test('equation 1 leaves a short queue as it is, and discounts a long one', () => {
  expect([warp(30), warp(50), warp(150)]).toEqual([30, 50, 50 / Math.E]);
});

test('ramps up to 1 + gamma times what arrives (equations 3 and 4)', () => {
  const wire = new Wire(nada(), { rttMs: 30 });
  wire.sourceBitrate = 1e6;
  wire.run(10_000);
  expect(wire.figures.referenceBitrate / 1e6).toBeCloseTo(1 + 50 / (30 + 100 + 120), 1);
});

test.each([
  { maxBitrate: 6e6, priority: 1, rmax: 6e6 },
  { maxBitrate: 6e6, priority: 0.5, rmax: 6e6 },
  { maxBitrate: 100e6, priority: 1, rmax: 3e6 },
  { maxBitrate: 50e6, priority: 1, rmax: 10e6 },
])('rests at PRIO × XREF × RMAX / x_curr with %o', ({ maxBitrate, priority, rmax }) => {
  const wire = new Wire(nada({ priority }), { startBitrate: (priority * rmax) / 3 });
  wire.path.maxBitrate = maxBitrate;
  wire.drops = every(50);
  wire.run(20_000);
  // Equation 2 makes 40 ms of 2% loss.
  expect(wire.run(5000) / ((priority * 10 * rmax) / 40)).toBeCloseTo(1, 0.5);
});

test('does not surge as heavy loss fades from the signal', () => {
  const wire = new Wire(nada(), { startBitrate: 1e6 });
  wire.drops = every(2);
  wire.run(3000);
  wire.drops = () => false;
  expect(wire.run(2000)).toBeLessThan(1e6);
});

test('a backlog moves the target down and the pacing up, by at most 5% (equations 11 to 14)', () => {
  const { controller, path } = new Wire(nada(), { startBitrate: 2e6 });
  path.queuedBytes = 2000;
  expect([controller.targetBitrate, controller.pacingBitrate]).toEqual([2e6 - 48e3, 2e6 + 48e3]);
  path.queuedBytes = 1e6;
  expect([controller.targetBitrate, controller.pacingBitrate]).toEqual([1.9e6, 2.1e6]);
});

test('refuses bad options', () => {
  expect(() => nada({ priority: 0 })).toThrow(/priority must be a number from 0.1 to 10/);
  expect(() => nada({ prio: 1 })).toThrow(/"prio"/);
});
