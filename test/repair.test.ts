import { expect, test } from 'vitest';
import { call, LOSSY_PATHS } from '../bench/support/lossy-call.js';

// One call's figures move by several points with its seed, so the aims for their means are in `npm run bench repair`.
// This takes the middle of three calls, against floors that lie under what single calls reach. SEED tries others.
const FIRST_SEED = Number(process.env.SEED ?? 1);
const FLOORS = [
  { framesPercent: 98, videoPercent: 66 },
  { framesPercent: 96, videoPercent: 72 },
  { framesPercent: 90, videoPercent: 59 },
];

test.each(LOSSY_PATHS)('glide with auto repair keeps whole frames on time at $name', (path) => {
  const calls = [0, 1, 2].map((offset) => call(path, 'auto', FIRST_SEED + offset));
  for (const [figure, floor] of Object.entries(FLOORS[LOSSY_PATHS.indexOf(path)])) {
    expect(calls.map((each) => each[figure]).sort((a, b) => a - b)[1], figure).toBeGreaterThanOrEqual(floor);
  }
});
