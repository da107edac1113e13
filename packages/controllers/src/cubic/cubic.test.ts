import { expect, test } from 'vitest';
import { every, Wire } from '../shared/testing/wire.js';
import { cubic } from './index.js';

test('one loss in 1,000 at 10 ms gives the mean window of RFC 8312, table 2', () => {
  const wire = new Wire(cubic({ fastConvergence: false }), { rttMs: 10, swapped: true, startBitrate: 30e6 });
  wire.drops = every(1000);
  wire.run(3000);
  expect(Math.abs(wire.run(5000) / 800_000 / 38 - 1)).toBeLessThan(0.1);
});

test('refuses bad options', () => {
  expect(() => cubic({ fastConvergence: 1 as never })).toThrow(/fastConvergence must be one of true, false/);
});
