import { expect, test } from 'vitest';
import { every, Wire } from '../shared/testing/wire.js';
import { reno } from './index.js';

const running = (options = {}) => new Wire(reno(options), { startBitrate: 8e6, swapped: true });

test.each([1, 0.25, 4])('adds %f packets each RTT', (increase) => {
  const wire = running({ increase });
  wire.run(200);
  const before = wire.controller.windowBytes;
  wire.run(1000);
  expect((wire.controller.windowBytes - before) / (10_000 * increase)).toBeCloseTo(1, 1);
});

test.each([0.5, 0.875])('multiplies by %f once for all the losses of a flight', (decrease) => {
  const wire = running({ decrease });
  wire.drops = (sequence) => [300, 301, 350].includes(sequence);
  wire.runPast(299);
  const before = wire.controller.windowBytes;
  wire.runPast(360);
  expect(wire.controller.windowBytes / before).toBeCloseTo(decrease, 1);
});

test('undoes a reduction once all of its packets have turned up', () => {
  const wire = running();
  wire.drops = (sequence) => sequence === 300 || sequence === 302;
  wire.runPast(302);
  wire.recover(300);
  expect(wire.controller.windowBytes).toBeLessThan(55_000);
  wire.recover(302);
  expect(wire.controller.windowBytes).toBeGreaterThan(100_000);
});

test('periodic loss gives the square-root law', () => {
  const wire = running();
  wire.drops = every(1000);
  wire.run(20_000);
  expect(wire.run(60_000) / 80_000 / Math.sqrt(1.5 * 1000)).toBeCloseTo(1, 1);
});

test('starts again from two packets after a time-out', () => {
  const wire = running();
  wire.run(500);
  wire.silent = true;
  wire.run(1000);
  expect(wire.figures.windowBytes).toBe(2000);
  expect(wire.figures.thresholdBytes! / 52_000).toBeCloseTo(1, 1);
});

test('refuses bad options', () => {
  expect(() => reno({ increase: 0 })).toThrow(/increase must be a number from 0.01 to 100/);
  expect(() => reno({ decrease: 1 })).toThrow(/decrease must be a number from 0.1 to 0.99/);
});
