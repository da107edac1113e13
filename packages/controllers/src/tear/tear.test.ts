import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Wire } from '../shared/testing/wire.js';
import { tear, tearReceiver } from './index.js';

const start = (settings) => ({ settings, bitrate: 1e6, rttMs: 50, minRttMs: 50, maxPacketBytes: 1200 });

test.each([
  [{ signal: 'rtt' }, /signal/],
  [{ weights: [1] }, /weights/],
  [{ r1: 800 }, /r1/],
  [{ lowRttMs: 800, highRttMs: 1200 }, /signal.*"delay"/],
  [{ signal: 'delay', lowRttMs: 800 }, /highRttMs/],
  [{ signal: 'delay', lowRttMs: 800, highRttMs: 700 }, /highRttMs/],
])('refuses the options %o', (options, message) => {
  expect(() => tear(options)).toThrow(message);
});

test.each([[[]], [[2, 0]], [[0, 0.5]], [[1, 1, 5]], [[1, 1, 900, 800]], [[0, 0, 800, 900]]])(
  "the half refuses a peer's settings %j",
  (settings) => {
    expect(() => tearReceiver.create(start(settings))).toThrow();
  },
);

test('the half reports finite figures whatever arrives', () => {
  const step = fc.record({
    jump: fc.oneof(fc.constant(1), fc.integer({ min: -50, max: 1e6 })),
    waitMs: fc.oneof(fc.constant(0), fc.nat(20), fc.nat(1e6)),
    bytes: fc.integer({ min: 1, max: 65_535 }),
    rttMs: fc.oneof(fc.nat(100), fc.nat(1e7)),
  });
  const property = fc.property(fc.constantFrom('loss', 'delay'), fc.array(step, { size: 'large' }), (signal, steps) => {
    const half = tearReceiver.create(start(tear({ signal }).receiver.settings));
    let sequence = 0;
    let arrivedAtMs = 0;
    return steps.every(({ jump, waitMs, bytes, rttMs }) => {
      sequence += jump;
      arrivedAtMs += waitMs;
      half.onPacket({ sequence, bytes, arrivedAtMs, rttMs });
      return half.report(arrivedAtMs).every((value) => Number.isFinite(value) && value >= 0);
    });
  });
  fc.assert(property, { seed: 1 });
});

test.each([[[]], [[-1, 1, 1]], [[NaN, 1, 1]], [[Infinity, 1, 1]], [[1e5, 1, 7]], [[1e5, 1, 0.5]]])(
  'the sender ignores the report %j',
  (values) => {
    const wire = new Wire(tear(), { startBitrate: 1e6 });
    wire.run(1000);
    wire.controller.onReport(values, wire.path);
    expect(wire.controller.pacingBitrate).toBe(1e6);
  },
);

test.each([
  [false, 2e6],
  [true, 1.25e6],
])('a report raises the rate only so far past what is delivered (swapped in: %s)', (swapped, mostBitrate) => {
  const wire = new Wire(tear(), { startBitrate: swapped ? 0.9e6 : 1e6, swapped });
  expect(wire.run(1000)).toBeCloseTo(1e6, -5);
  for (let report = 0; report < 100; report++) wire.controller.onReport([3e38, 1, 1, 1], wire.path);
  expect(wire.controller.pacingBitrate / mostBitrate).toBeCloseTo(1, 1);
});

test('silence halves the rate, down to the floor', () => {
  const wire = new Wire(tear(), { startBitrate: 1e6 });
  wire.run(1000);
  wire.silent = true;
  wire.run(600);
  expect(wire.controller.pacingBitrate).toBe(5e5);
  wire.run(20_000);
  expect(wire.controller.pacingBitrate).toBe(wire.path.minBitrate);
});
