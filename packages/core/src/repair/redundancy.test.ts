import { expect, test } from 'vitest';
import { seededRandom } from '../testing/pair.js';
import { chooseParity, failureChances } from './redundancy.js';

const independent = (lossRate) => ({ lossRate, repeatChance: lossRate });

test('under independent loss the chance of failure is binomial', () => {
  const [bare, withOne] = failureChances(10, 1, independent(0.1));
  expect(bare).toBeCloseTo(1 - 0.9 ** 10, 12);
  expect(withOne).toBeCloseTo(1 - 0.9 ** 11 - 11 * 0.1 * 0.9 ** 10, 12);
});

test('under burst loss it matches a run of the chain', () => {
  const random = seededRandom(1);
  let isLost = false;
  let failures = 0;
  for (let block = 0; block < 100_000; block++) {
    let losses = 0;
    for (let piece = 0; piece < 14; piece++) {
      isLost = random() < (isLost ? 0.75 : (0.05 * 0.25) / 0.95);
      losses += isLost;
    }
    failures += losses > 4;
  }
  expect(failureChances(10, 4, { lossRate: 0.05, repeatChance: 0.75 })[4]).toBeCloseTo(failures / 100_000, 2);
});

test('parity is none on a clean link, grows with loss and with bursts, and gives way to retransmission', () => {
  const light = chooseParity(16, independent(0.02), 0);
  expect(chooseParity(16, independent(0), 0)).toBe(0);
  expect(light).toBeGreaterThan(0);
  expect(chooseParity(16, independent(0.1), 0)).toBeGreaterThan(light);
  expect(chooseParity(16, { lossRate: 0.02, repeatChance: 0.8 }, 0)).toBeGreaterThan(light);
  expect(chooseParity(16, independent(0.02), 2)).toBe(0);
});
