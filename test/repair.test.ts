import { expect, test } from 'vitest';
import { call, LOSSY_PATHS } from '../bench/support/lossy-call.js';

test.each(LOSSY_PATHS)('glide with auto repair keeps whole frames on time at $name', (path) => {
  const { framesPercent, videoPercent } = call(path, 'auto', 11);
  expect(framesPercent).toBeGreaterThanOrEqual(path.framesPercent);
  expect(videoPercent).toBeGreaterThanOrEqual(path.videoPercent);
});
