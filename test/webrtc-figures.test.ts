import { expect, test } from 'vitest';
import { measure } from '../bench/webrtc/figures.js';

const capturedAtMs = Array.from({ length: 331 }, (_, number) => (1000 * number) / 30);
const totals = { afterWarmup: { bytes: 1000, keyFrames: 1 }, atEnd: { bytes: 1_251_000, keyFrames: 3 } };
const onTime = capturedAtMs.map((atMs, number) => ({ number, atMs: atMs + 50, height: 360 }));
const figuresOf = (shown) => measure({ capturedAtMs, shown, ...totals }, 1000);

test('only what follows the warm-up counts', () => {
  expect(figuresOf(onTime.slice(25))).toEqual({
    bitrate: 1e6,
    medianMs: expect.closeTo(50),
    p95Ms: expect.closeTo(50),
    frozenShare: 0,
    framesPerSecond: 30,
    meanHeight: 360,
    keyFrames: 2,
  });
});

test('a second of skipped pictures counts as delay and as frozen time', () => {
  const { p95Ms, frozenShare } = figuresOf(onTime.toSpliced(100, 29));
  expect(frozenShare).toBeCloseTo(0.1, 6);
  expect(p95Ms).toBeCloseTo(50 + 14000 / 30, 6);
});

test('a call that shows nothing is frozen throughout', () => {
  expect(figuresOf([])).toMatchObject({ frozenShare: 1, framesPerSecond: 0, medianMs: 6000 });
});
