import { expect, test } from 'vitest';
import { Ladder } from './ladder.js';

/** `hold` keeps a rate for a time, and gives the rung's index at the end. */
function climb() {
  const ladder = new Ladder([0, 400, 1000, 2000].map((minBitrate, index) => ({ minBitrate, index })));
  let nowMs = 0;
  return function hold(bitrate, durationMs) {
    for (const endMs = nowMs + durationMs; nowMs < endMs; nowMs += 20) ladder.choose(bitrate, nowMs);
    return ladder.choose(bitrate, nowMs).index;
  };
}

test('starts on the highest rung that the rate affords', () => {
  expect([100, 400, 1999, 9000].map((bitrate) => climb()(bitrate, 0))).toEqual([0, 1, 2, 3]);
});

test('rides out a dip, and steps down as far as a lasting fall asks', () => {
  const hold = climb();
  expect([hold(2500, 1000), hold(300, 900), hold(2500, 100), hold(300, 900), hold(300, 200)]).toEqual([3, 3, 3, 3, 0]);
});

test('steps up only with a margin and after a wait, to the rung that the whole wait afforded', () => {
  const hold = climb();
  expect([hold(500, 0), hold(1200, 60_000), hold(1300, 600), hold(9000, 500)]).toEqual([1, 1, 1, 2]);
  expect(hold(9000, 1600)).toBe(3);
});

test('climbs on a rate that dips often, but not on one that is short half of the time', () => {
  const after = (dipMs) => {
    const hold = climb();
    hold(300, 0);
    for (let round = 0; round < 5; round++) [hold(100, dipMs), hold(700, 600)];
    return hold(700, 0);
  };
  expect([after(100), after(600)]).toEqual([1, 0]);
});

test('waits longer after each step up that fails, and forgives once one holds', () => {
  const hold = climb();
  const timeToClimbMs = () => {
    let waitedMs = 0;
    for (hold(500, 1100); hold(1500, 100) === 1; ) waitedMs += 100;
    return waitedMs + 100;
  };
  expect(Array.from({ length: 6 }, timeToClimbMs)).toEqual([1000, 2000, 4000, 8000, 8000, 8000]);
  hold(1500, 11_000);
  expect(timeToClimbMs()).toBe(1000);
});

test('does not keep a rate waiting that has room to spare', () => {
  const hold = climb();
  for (const bitrate of [500, 1500, 500, 1500, 500]) hold(bitrate, 4000);
  expect(hold(9000, 1600)).toBe(2);
});

test.each([
  [[], /at least one rung/],
  [[{}], /ladder\[0\].minBitrate must be a number/],
  [[{ minBitrate: 5 }, { minBitrate: 5 }], /ladder\[1\].minBitrate must be more than/],
])('refuses %j', (rungs, message) => expect(() => new Ladder(rungs)).toThrow(message));
