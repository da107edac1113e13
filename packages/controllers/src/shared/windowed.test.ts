import fc from 'fast-check';
import { expect, test } from 'vitest';
import { WindowedMax, WindowedMin } from './windowed.js';

const steps = fc.array(fc.record({ gapMs: fc.nat(60), value: fc.integer({ min: -50, max: 50 }) }), { size: 'medium' });

test.each([
  ['min', WindowedMin, Math.min],
  ['max', WindowedMax, Math.max],
])('the %s is that of the window, or of one 1/32 longer', (_, Filter, best) => {
  const property = fc.property(steps, (steps) => {
    const filter = new Filter(320);
    const samples = [];
    let nowMs = 0;
    const bestOf = (spanMs) => best(...samples.filter(({ atMs }) => nowMs - atMs <= spanMs).map(({ value }) => value));
    for (const { gapMs, value } of steps) {
      nowMs += gapMs;
      samples.push({ atMs: nowMs, value });
      filter.add(value, nowMs);
      expect(filter.value).toBeGreaterThanOrEqual(Math.min(bestOf(320), bestOf(330)));
      expect(filter.value).toBeLessThanOrEqual(Math.max(bestOf(320), bestOf(330)));
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test('follows a window that shrinks, and forgets all on reset', () => {
  const min = new WindowedMin(1000);
  min.add(1, 0);
  min.add(5, 500);
  min.windowMs = 200;
  min.add(9, 600);
  expect(min.value).toBe(5);
  min.reset();
  expect([min.value, new WindowedMax(1).value]).toEqual([Infinity, -Infinity]);
});

test('names an argument that is left out', () => {
  expect(() => new WindowedMin()).toThrow(/windowMs must be a number/);
  expect(() => new WindowedMax(100).add(1)).toThrow(/nowMs must be a number/);
});
