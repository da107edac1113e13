import { expect, test } from 'vitest';
import { DipFilter } from './dip-filter.js';

test.each([
  ['a brief dip is not passed on', [20, 1, 20, 1, 20], 0, [20, 20, 20, 20, 20]],
  ['one that lasts is, and is then followed down', [20, 10, 10, 5], 0, [20, 20, 10, 5]],
  ['one that leaves a backlog is at once', [20, 1, 20], 8000, [20, 1, 20]],
  ['a rise or a small fall is at once', [10, 20, 19], 0, [10, 20, 19]],
])('%s', (_, targets, queuedBytes, expected) => {
  const filter = new DipFilter();
  const told = targets.map((target, round) => {
    filter.update(1e5 * target, queuedBytes, 25 * round);
    return filter.bitrate / 1e5;
  });
  expect(told).toEqual(expected);
});
