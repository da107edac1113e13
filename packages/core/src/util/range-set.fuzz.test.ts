import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effort } from '../testing/fuzz.js';
import { RangeSet } from './range-set.js';

test('it agrees with a Set, in as few ranges as can be', () => {
  const property = fc.property(fc.uniqueArray(fc.nat(40), { maxLength: 35, size: 'max' }), (values) => {
    const set = new RangeSet();
    for (const value of values) set.add(value);
    const all = Array.from({ length: 42 }, (_, value) => value);
    expect(all.filter((value) => set.has(value))).toEqual(values.toSorted((a, b) => a - b));
    expect(set.ranges).toHaveLength(values.filter((value) => !values.includes(value - 1)).length);
  });
  fc.assert(property, effort(200));
});

test('it stays small, and takes what it has forgotten for present', () => {
  const set = new RangeSet();
  for (let value = 0; value < 10_000; value += 2) {
    set.add(value);
    set.trim(value);
  }
  expect(set.ranges.length).toBeLessThan(512);
  expect([0, 1, 9997, 9998].map((value) => set.has(value))).toEqual([true, true, false, true]);
});
