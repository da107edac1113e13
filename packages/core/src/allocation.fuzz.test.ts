import fc from 'fast-check';
import { expect, test } from 'vitest';
import { allocate } from './allocation.js';
import { DEFAULT_CHANNEL } from './settings.js';
import { effort } from './testing/fuzz.js';

const claims = (list) => list.map((claim) => ({ ...DEFAULT_CHANNEL, ...claim }));

test.each([
  ['by weight', 900, [{ weight: 2 }, {}], [600, 300]],
  ['what a maximum leaves goes to the rest', 900, [{ maxBitrate: 100 }, {}, {}], [100, 400, 400]],
  ['a minimum comes out of the rest', 900, [{ minBitrate: 700 }, {}, {}], [700, 100, 100]],
  ['maximums may leave some over', 900, [{ maxBitrate: 100 }, { maxBitrate: 200 }], [100, 200]],
  ['scarce minimums go by priority', 500, [{ minBitrate: 400 }, { minBitrate: 300, priority: 1 }, {}], [200, 300, 0]],
  ['and pro rata within one', 300, [{ minBitrate: 400 }, { minBitrate: 200 }], [200, 100]],
  ['one channel has it all', 1_234_567, [{ weight: 0.3 }], [1_234_567]],
])('%s', (_name, totalBitrate, list, parts) => expect(allocate(totalBitrate, claims(list))).toEqual(parts));

test('the parts never sum to more than the whole, and waste none that a channel could take', () => {
  const claim = fc
    .tuple(fc.nat(2), fc.integer({ min: 1, max: 1000 }), fc.nat(1e6), fc.oneof(fc.nat(3e6), fc.constant(Infinity)))
    .map(([priority, weight, minBitrate, room]) => ({
      priority,
      weight: weight / 7,
      minBitrate,
      maxBitrate: minBitrate + room,
    }));
  const property = fc.property(fc.nat(1e7), fc.array(claim, { minLength: 1 }), (totalBitrate, list) => {
    const parts = allocate(totalBitrate, list);
    const sum = parts.reduce((total, part) => total + part);
    const usable = Math.min(
      totalBitrate,
      list.reduce((total, { maxBitrate }) => total + maxBitrate, 0),
    );
    expect(sum).toBeLessThanOrEqual(totalBitrate);
    expect(sum).toBeGreaterThanOrEqual(usable - list.length);
    expect(parts.every((part, index) => part >= 0 && part <= list[index].maxBitrate)).toBe(true);
  });
  fc.assert(property, effort(500));
});
