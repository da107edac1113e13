import { expect, test } from 'vitest';
import { packetIntervalMs } from '../shared/equation.js';
import { every, Wire } from '../shared/testing/wire.js';
import { tfwc } from './index.js';

function settled(drops: (sequence: number) => boolean, options = {}) {
  const wire = new Wire(tfwc(options));
  wire.drops = drops;
  wire.run(30_000);
  return wire;
}

test('the first loss halves the window', () => {
  const wire = new Wire(tfwc());
  wire.drops = (sequence) => sequence === 59;
  let before = 0;
  while (wire.figures.lossEventRate === 0) {
    before = wire.figures.windowPackets!;
    wire.run(1);
  }
  expect(before).toBeGreaterThan(30);
  expect(wire.figures.windowPackets).toBeCloseTo(before / 2, -0.1);
});

test.each([100, 20, 10])('one loss in %i gives that average interval', (period) => {
  expect(settled(every(period)).figures.averageLossInterval).toBeCloseTo(period);
});

test('two losses in one window are one event', () => {
  expect(settled(every(100, 2)).figures.averageLossInterval).toBeCloseTo(100);
  expect(settled((sequence) => [97, 99].includes(sequence % 100)).figures.averageLossInterval).toBeCloseTo(100);
});

test.each([
  [0.01, 11],
  [0.05, 4],
])('p = %f gives a window of %i, sent each RTT', (p, packets) => {
  const wire = settled(every(1 / p));
  expect(wire.figures).toMatchObject({ windowPackets: packets, rateMode: 0 });
  expect(wire.run(10_000)).toBe(packets * 80_000);
});

test('under a window of two a timer sends, until the loss eases', () => {
  const wire = settled(every(5));
  expect(wire.figures.rateMode).toBe(1);
  expect(wire.run(60_000) / (8e6 / packetIntervalMs(0.2, 100))).toBeCloseTo(1, 1);
  wire.drops = every(100);
  wire.run(20_000);
  expect(wire.figures.rateMode).toBe(0);
  expect(wire.controller.pacingBitrate).toBe(Infinity);
});

test('without rate mode, the window stops at one packet', () => {
  const wire = settled(every(3), { rateMode: false });
  expect(wire.figures).toMatchObject({ windowPackets: 1, rateMode: 0 });
});

test('refuses a bad rateMode', () => {
  expect(() => tfwc({ rateMode: 0 as never })).toThrow(/rateMode must be one of true, false/);
});

test('packets of varying size share a window of the largest', () => {
  const wire = new Wire(tfwc());
  wire.packetBytes = (sequence) => [800, 800, 200][sequence % 3]!;
  wire.drops = every(100);
  wire.run(30_000);
  expect(wire.controller.windowBytes).toBe(11 * 800);
  expect(wire.run(10_000) / (11 * 800 * 80)).toBeCloseTo(1, 0.8);
});
