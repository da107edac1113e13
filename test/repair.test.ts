import { expect, test } from 'vitest';
import { call, LOSSY_PATHS } from '../bench/support/lossy-call.js';

// One call's figures move with its seed, so this takes the middle of three. SEED tries others. Under even loss on a
// short path, `auto` spends more on parity than the deadline needs, because that saves every frame a round trip.
const FIRST_SEED = Number(process.env.SEED ?? 1);
const FLOORS = [
  { framesPercent: 98, videoPercent: 73 },
  { framesPercent: 98, videoPercent: 75 },
  { framesPercent: 97, videoPercent: 65 },
];

test.each(LOSSY_PATHS)('glide with auto repair keeps whole frames on time at $name', (path) => {
  const calls = [0, 1, 2].map((offset) => call(path, 'auto', FIRST_SEED + offset));
  for (const [figure, floor] of Object.entries(FLOORS[LOSSY_PATHS.indexOf(path)])) {
    expect(calls.map((each) => each[figure]).sort((a, b) => a - b)[1], figure).toBeGreaterThanOrEqual(floor);
  }
});
