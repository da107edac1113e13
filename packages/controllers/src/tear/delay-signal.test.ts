import { expect, test } from 'vitest';
import { DelaySignal } from './delay-signal.js';

const FIXED = { lowRttMs: 800, highRttMs: 1200 };

/** Gives a function that delivers a packet, 10 ms after the last and with `missing` lost before it. */
function watch(thresholds, baseRttMs) {
  const signal = new DelaySignal(thresholds, baseRttMs);
  let sequence = 0;
  let arrivedAtMs = 0;
  return (rttMs, missing = 0) => {
    sequence += 1 + missing;
    arrivedAtMs += 10;
    return signal.onPacket({ sequence, bytes: 1000, arrivedAtMs, rttMs });
  };
}

const times = (count, step) => Array.from({ length: count }, (_, index) => step(index));

test.each([
  ['given', FIXED, 100, [700, 1000, 1199, 1201, 1000, 801, 799, 1000]],
  ["default, on the thesis's path", undefined, 600, [700, 1000, 1199, 1201, 1000, 801, 799, 1000]],
  ['default, on a 20 ms path', undefined, 20, [22, 30, 39, 41, 30, 27, 26, 30]],
  ['default, on a 1 ms path', undefined, 1, [2, 10, 15, 17, 10, 7, 5, 10]],
])('between the thresholds it keeps its course: %s', (_, thresholds, baseRttMs, rtts) => {
  const arrive = watch(thresholds, baseRttMs);
  expect(rtts.map((rttMs) => arrive(rttMs))).toEqual([false, false, false, true, true, true, false, false]);
});

test('the thresholds follow a change to a longer route within 30 s', () => {
  const arrive = watch(undefined, 20);
  const congested = times(3100, () => arrive(100));
  expect([congested[1400], congested.at(-1)]).toEqual([true, false]);
});

test('a loss counts only with a queue, and not under given thresholds', () => {
  const [adaptive, fixed] = [watch(undefined, 600), watch(FIXED, 600)];
  expect([adaptive(600), adaptive(600, 1), adaptive(900, 1), adaptive(900)]).toEqual([false, false, true, false]);
  expect([fixed(600), fixed(900, 1)]).toEqual([false, false]);
});

test.each([
  ['5% loss', (index) => Number(index % 19 === 0), false],
  ['one long fade after another', (index) => (index % 20 === 10 ? 50 : 0), false],
  ['20% loss', (index) => Number(index % 4 === 0), true],
])('with no delay, %s', (_, missing, slows) => {
  const arrive = watch(FIXED, 100);
  expect(times(200, (index) => arrive(100, missing(index))).includes(true)).toBe(slows);
});

test('after heavy loss, single losses count for a while', () => {
  const arrive = watch(FIXED, 100);
  times(100, () => arrive(100, 1));
  const lossAfter = (packets) => times(packets + 1, (index) => arrive(100, Number(index === packets))).at(-1);
  expect([lossAfter(100), lossAfter(400)]).toEqual([true, false]);
});
