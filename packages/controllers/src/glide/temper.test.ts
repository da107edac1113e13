import { expect, test } from 'vitest';
import { Temper } from './temper.js';
import { delayOf } from './testing/packets.js';

const FULL = { bytesPerMs: 1000, strain: 1 };
const HALF_FULL = { bytesPerMs: 1000, strain: 0.5 };
const ROUGH = { noise: { roughness: 1 } };

function temper(delay, capacity = FULL, { standingMs = 0, sinceFullMs = 0 } = {}) {
  const result = new Temper(0);
  result.update(delay, capacity, standingMs, sinceFullMs);
  return result;
}

test.each([
  ['a full link', delayOf(0), FULL, 5000, 0],
  ["others' queue", delayOf(30), HALF_FULL, 5000, 0],
  ['room for a moment', delayOf(0), HALF_FULL, 300, 0],
  ['room for a while', delayOf(0), HALF_FULL, 1500, 1],
  ['a link that has narrowed', delayOf(120), { ...FULL, strain: 2 }, 0, 1],
  ['a rough link', delayOf(0, ROUGH), FULL, 0, 1],
])('boldness with %s', (_, delay, capacity, sinceFullMs, boldness) => {
  expect(temper(delay, capacity, { sinceFullMs }).boldness).toBe(boldness);
});

test('a swing leaves room, and on a rough link far more', () => {
  expect(temper(delayOf(0)).use).toBe(0.98);
  expect(temper(delayOf(0, { swingMs: 30 })).use).toBe(0.85);
  expect(temper(delayOf(0, { swingMs: 30, ...ROUGH })).use).toBeLessThan(0.6);
});

test('in one queue the slower flow asks for the greater share', () => {
  const use = (bytesPerMs) => temper(delayOf(20, { swingMs: 5 }), { bytesPerMs, strain: 1 }).use;
  expect(use(100) - use(200)).toBeCloseTo(0.04, 2);
});

test('it gives way to a queue that stands, up to a point', () => {
  const uses = [0, 400, 1400, 60_000].map((standingMs) => temper(delayOf(0), FULL, { standingMs }).use);
  expect(uses.map((use) => use.toFixed(2))).toEqual(['0.98', '0.98', '0.78', '0.68']);
});
