import { expect, it } from 'vitest';
import { cells } from '../bench/validation/cells.js';
import { agrees, measure } from '../bench/validation/measure.js';

const named = (name) => cells.find((cell) => cell.name === name);

// The cheap cells. `npm run validate` runs them all, with more seeds.
it.each([
  'A tcp, 1% loss',
  'A tcp, 10% loss',
  'A tfrc, 1% loss',
  'B tcp, 2 Mbit/s, limit 3',
  'B tcp, 2 Mbit/s, limit 10',
  'D RED, 5 Mbit/s, 4 + 4',
])('agrees with ns-2 on %s', (name) => {
  const figures = measure(named(name), 1);
  expect(agrees(named(name), figures), JSON.stringify(figures)).toBe(true);
});

it('does not agree when the goodput or θ is off', () => {
  const cell = named('E RED');
  expect(agrees(cell, cell.ns2)).toBe(true);
  expect(agrees(cell, { ...cell.ns2, goodputMbps: 13 })).toBe(false);
  expect(agrees(cell, { ...cell.ns2, theta: 0.6 })).toBe(false);
});
