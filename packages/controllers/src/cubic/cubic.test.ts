import { expect, test } from 'vitest';
import { every, Wire } from '../shared/testing/wire.js';
import { cubic } from './index.js';

test.each([
  // RFC 8312, tables 1 and 2.
  { rttMs: 100, period: 10_000, packets: 187 },
  { rttMs: 10, period: 1000, packets: 38 },
])('one loss in $period at $rttMs ms gives a mean window of $packets', ({ rttMs, period, packets }) => {
  const wire = new Wire(cubic({ fastConvergence: false }), {
    rttMs,
    swapped: true,
    startBitrate: (packets * 8e6) / rttMs,
  });
  wire.drops = every(period);
  // The plateau settles slowly.
  wire.run(4000 * rttMs);
  const mean = (wire.run(500 * rttMs) * rttMs) / 8e6;
  expect(Math.abs(mean / packets - 1)).toBeLessThan(0.1);
});

test('refuses bad options', () => {
  expect(() => cubic({ fastConvergence: 1 as never })).toThrow(/fastConvergence must be one of true, false/);
});
