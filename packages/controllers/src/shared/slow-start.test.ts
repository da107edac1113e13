import { expect, test } from 'vitest';
import { cubic, reno, tfwc } from '../index.js';
import { SLOW_STARTS, slowStartIncrease } from './slow-start.js';
import { Wire } from './testing/wire.js';

test.each([
  ['standard', 1, 1],
  ['standard', 51, 1],
  ['byte-counting', 1, 2],
  ['byte-counting', 51, 2],
  ['decreasing-byte-counting', 1, 2],
  ['decreasing-byte-counting', 51, 2 / 1.5],
  ['decreasing-byte-counting', 101, 1],
] as const)('%s at a window of %i, of 101, adds %f for an ack of two packets', (kind, window, increase) => {
  expect(slowStartIncrease(kind, 2, window, 101)).toBeCloseTo(increase);
});

test('with no threshold, Decreasing Byte Counting is Byte Counting', () => {
  expect(slowStartIncrease('decreasing-byte-counting', 2, 500, Infinity)).toBe(2);
});

test.each(SLOW_STARTS)('%s adds no more than was acked', (kind) => {
  expect(slowStartIncrease(kind, 0.25, 10, 100)).toBe(0.25);
});

test.each(Object.entries({ reno, cubic, tfwc }))(
  '%s reaches its threshold soonest by Byte Counting, and stops there',
  (_, make) => {
    const [standard, counting, decreasing] = SLOW_STARTS.map((slowStart) => {
      const wire = new Wire(make({ slowStart, slowStartThresholdBytes: 100_000 }));
      while (wire.controller.windowBytes < 100_000) wire.run(1);
      const reachedAtMs = wire.path.nowMs;
      wire.run(300);
      expect(wire.controller.windowBytes).toBeLessThan(105_000);
      return reachedAtMs;
    });
    expect(counting).toBeLessThan(decreasing!);
    expect(decreasing).toBeLessThan(standard!);
  },
);

test.each(Object.entries({ reno, cubic, tfwc }))('%s refuses bad slow start options', (_, make) => {
  expect(() => make({ slowStart: 'fast' as never })).toThrow(/slowStart must be one of "standard"/);
  expect(() => make({ slowStartThresholdBytes: 30 })).toThrow(/slowStartThresholdBytes must be a number from 1000/);
  expect(() => make({ slowstart: 'standard' } as never)).toThrow(/has no option "slowstart"/);
});
