import { expect, test } from 'vitest';
import { expiresAtMs } from './deadline.js';

const MESSAGE = { bytes: 5000, maxAgeMs: 200, deadlineMs: 1200, transfer: undefined };
/** A hundred bytes leave each millisecond, and a second message waits. */
const PATH = { hasRtt: true, minRttMs: 40, smoothedRttMs: 60, bytesInFlight: 6000, queuedBytes: 10_000 };

test.each([
  ['the trip and the time to leave', {}, {}, 70],
  ['only the trip once it has begun', { transfer: {} }, {}, 20],
  ['only the trip while it holds up nothing', {}, { queuedBytes: 5000 }, 20],
  ['only the trip with no rate to go by', {}, { bytesInFlight: 0 }, 20],
  ['nothing before the first round trip', {}, { hasRtt: false }, 0],
  ['at most half its age on a long path', {}, { minRttMs: 600 }, 100],
  ['at most half its age on a slow one', {}, { bytesInFlight: 100 }, 100],
])('a message sets aside %s', (_, message, path, asideMs) => {
  expect(expiresAtMs({ ...MESSAGE, ...message } as never, { ...PATH, ...path } as never)).toBe(1200 - asideMs);
});

test('a message without an age never expires', () => {
  expect(expiresAtMs({ ...MESSAGE, maxAgeMs: Infinity, deadlineMs: Infinity } as never, PATH as never)).toBe(Infinity);
});
