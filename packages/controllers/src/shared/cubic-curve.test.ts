import { expect, test } from 'vitest';
import { CubicCurve } from './cubic-curve.js';

/** The window at the end of each RTT, with ten acks in each. */
function grow(curve: CubicCurve, from: number, rttMs: number, rounds: number, startMs = 0) {
  let window = from;
  return Array.from({ length: rounds }, (_, round) => {
    for (let i = 0; i < 10; i++) window = curve.grow(window, window / 10, startMs + (round + i / 10) * rttMs, rttMs);
    return window;
  });
}

test('falls to 0.7, levels off at the old window after K, then probes beyond it', () => {
  const curve = new CubicCurve();
  expect(curve.shrink(1000)).toBeCloseTo(700);
  const windows = grow(curve, 700, 100, 182);
  // K = cbrt(300 / 0.4) = 9.1 s.
  for (const round of [30, 60, 91, 182]) {
    expect(windows[round - 1]! / (1000 + 0.4 * (round / 10 - 9.086) ** 3)).toBeCloseTo(1, 2);
  }
});

test('on a short path it grows like Reno with the same mean', () => {
  const curve = new CubicCurve();
  expect(grow(curve, curve.shrink(20), 5, 34).at(-1)).toBeCloseTo(14 + 34 * (0.9 / 1.7), 0);
});

test.each([
  [true, 680],
  [false, 800],
])('with fast convergence %s, a second loss at 800 levels off at %i', (fast, plateau) => {
  const curve = new CubicCurve(fast);
  curve.shrink(1000);
  expect(grow(curve, curve.shrink(800), 100, 75).at(-1)! / plateau).toBeCloseTo(1, 2);
});

test('a pause does not move it along the curve', () => {
  const curve = new CubicCurve();
  const before = grow(curve, curve.shrink(1000), 100, 10).at(-1)!;
  expect(grow(curve, before, 100, 1, 60_000)[0]).toBeLessThan(before * 1.03);
});

test('one loss in 10,000 at 100 ms gives the mean window of RFC 8312, table 1', () => {
  const curve = new CubicCurve(false);
  const windows: number[] = [];
  let window = 100;
  let sent = 0;
  for (let round = 0; round < 5000; round++) {
    windows.push(window);
    sent += window;
    window = sent >= 10_000 ? curve.shrink(window) : grow(curve, window, 100, 1, 100 * round)[0]!;
    sent %= 10_000;
  }
  const mean = windows.slice(-1000).reduce((sum, each) => sum + each) / 1000;
  expect(Math.abs(mean / 187 - 1)).toBeLessThan(0.1);
});
