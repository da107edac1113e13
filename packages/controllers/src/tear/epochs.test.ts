import { expect, test } from 'vitest';
import { EPOCH_WEIGHTS, Epochs } from './epochs.js';

function add(epochs, ...rates) {
  for (const rate of rates) {
    epochs.addRound(100 * rate, 100);
    epochs.endEpoch();
  }
  return epochs.rate;
}

test.each([
  ['smooth', [5, 5, 5, 5, 4, 3, 2, 1, 0].map((part) => part / 30)],
  ['quick', [64, 32, 16, 8, 4, 2, 1, 1, 0].map((part) => part / 128)],
])('one epoch fades from the average by the %s table', (name, weights) => {
  const epochs = new Epochs(EPOCH_WEIGHTS[name], 0);
  add(epochs, ...Array(8).fill(0));
  expect(weights.map((_, age) => add(epochs, age === 0 ? 1 : 0))).toEqual(weights.map((w) => expect.closeTo(w, 9)));
});

test("an epoch's rate is its packets over its time, so that a time-out weighs by its length", () => {
  const epochs = new Epochs([1], 0);
  epochs.addRound(10, 100);
  epochs.addRound(10, 900);
  epochs.endEpoch();
  expect(epochs.rate).toBe(0.02);
});

test('the epoch under way counts only where it raises the average', () => {
  const epochs = new Epochs(EPOCH_WEIGHTS.smooth, 6);
  add(epochs, ...Array(8).fill(6));
  epochs.addRound(300, 100);
  expect(epochs.rate).toBeCloseTo(6);
  epochs.addRound(2100, 100);
  expect(epochs.rate).toBeCloseTo(7);
});

test('a young flow averages the epochs that it has', () => {
  expect(add(new Epochs(EPOCH_WEIGHTS.smooth, 2), 4)).toBeCloseTo(3);
});

test('raiseTo never lowers the average', () => {
  const epochs = new Epochs(EPOCH_WEIGHTS.smooth, 2);
  epochs.raiseTo(5);
  epochs.raiseTo(1);
  expect(epochs.rate).toBeCloseTo(5);
});
