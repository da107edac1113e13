import { expect, test } from 'vitest';
import { Ceiling } from './ceiling.js';
import { acked, news } from './testing/packets.js';

const CARRIED = 500;
const PACKET_MS = 2;

/** Reports packets one by one. Gives the times at which the ceiling fell. */
function report(ceiling, from, to, isLost, isRecovered = false) {
  const cutsAtMs: number[] = [];
  for (let sequence = from; sequence < to; sequence++) {
    const nowMs = sequence * PACKET_MS;
    const packets = [acked(nowMs, 0, { sequence })];
    const before = ceiling.bytesPerMsAt(nowMs);
    ceiling.onFeedback(news(isLost(sequence) ? { lost: packets } : { acked: packets }), CARRIED, nowMs);
    if (isRecovered && isLost(sequence)) ceiling.onFeedback(news({ recovered: packets }), CARRIED, nowMs);
    if (ceiling.bytesPerMsAt(nowMs) < before) cutsAtMs.push(nowMs);
  }
  return cutsAtMs;
}

function afterCleanSpell() {
  const ceiling = new Ceiling();
  report(ceiling, 0, 10_000, () => false);
  return ceiling;
}

test('an overflow sets a ceiling under the rate that got through it, which comes back to it and then lifts', () => {
  const ceiling = afterCleanSpell();
  const [atMs] = report(ceiling, 10_000, 10_120, (sequence) => sequence % 3 === 0);
  const shares = [0, 5000, 15_000].map((afterMs) => ceiling.bytesPerMsAt(atMs + afterMs) / ((2 / 3) * CARRIED));
  expect(shares[0]).toBeCloseTo(0.92, 1);
  expect(shares[1]).toBeCloseTo(1, 1);
  expect(shares[2]).toBeGreaterThan(5);
});

test('a long fade sets none, nor do packets that were only late', () => {
  expect(report(afterCleanSpell(), 10_000, 10_200, () => true)).toEqual([]);
  expect(report(afterCleanSpell(), 10_000, 11_000, (sequence) => sequence % 3 === 0, true)).toEqual([]);
});

test('loss that goes on under the ceiling is learnt as chance', () => {
  const ceiling = afterCleanSpell();
  const cutsAtMs = report(ceiling, 10_000, 20_000, (sequence) => sequence % 20 === 0);
  expect(cutsAtMs[0]).toBeLessThan(21_000);
  expect(cutsAtMs.at(-1)).toBeLessThan(23_000);
  expect(ceiling.lossRate).toBeCloseTo(0.05, 2);
});

test('a third of the packets is never chance', () => {
  const ceiling = afterCleanSpell();
  expect(report(ceiling, 10_000, 20_000, (sequence) => sequence % 3 === 0).at(-1)).toBeGreaterThan(39_000);
});
