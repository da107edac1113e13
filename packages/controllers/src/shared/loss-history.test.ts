import { expect, test } from 'vitest';
import { equationWindow } from './equation.js';
import { LossHistory, type LossHistoryOptions } from './loss-history.js';
import { packet } from './testing/wire.js';

/** A packet leaves each millisecond, so an RTT holds five. */
const RTT_MS = 5;

function start(options?: LossHistoryOptions, firstSequence = 0) {
  const history = new LossHistory(firstSequence, options);
  const tell = (kind: 'acked' | 'lost' | 'recovered') => {
    return (...sequences: number[]) => {
      const packets = sequences.map((sequence) => packet(sequence, sequence));
      return history.update({ acked: [], lost: [], recovered: [], [kind]: packets }, RTT_MS, 20);
    };
  };
  return { history, ack: tell('acked'), lose: tell('lost'), recover: tell('recovered') };
}

const HUNDREDS = [100, 200, 300, 400, 500, 600, 700, 800, 900];

test('the first loss seeds the history with the given window', () => {
  const { history, ack, lose } = start();
  ack(6);
  expect(history.lossEventRate).toBe(0);
  lose(7);
  expect(equationWindow(history.lossEventRate)).toBeCloseTo(20);
});

test('losses within an RTT of the first are one event', () => {
  const { lose } = start();
  expect([lose(100), lose(101), lose(105), lose(106)]).toEqual([true, false, false, true]);
});

test('weighs eight intervals by 1, 1, 1, 1, 0.8, 0.6, 0.4, 0.2', () => {
  const { history, lose } = start();
  lose(0, 1000, 1010, 1030, 1060, 1100, 1150, 1210, 1280, 1360);
  expect(history.averageInterval).toBeCloseTo((80 + 70 + 60 + 50 + 0.8 * 40 + 0.6 * 30 + 0.4 * 20 + 0.2 * 10) / 6);
});

test('the open interval counts only when it raises the average', () => {
  const { history, ack, lose } = start();
  lose(...HUNDREDS);
  ack(950);
  expect(history.averageInterval).toBeCloseTo(100);
  ack(1299);
  expect(history.averageInterval).toBeCloseTo((400 + 5 * 100) / 6);
});

test.each([
  [200, 1],
  [400, 0.5],
  [8000, 0.25],
])('an open interval of %i after intervals of 100 discounts them by %f', (packets, discount) => {
  const { history, ack, lose } = start({ discounting: true });
  lose(...HUNDREDS);
  ack(899 + packets);
  const expected = (packets + 5 * discount * 100) / (1 + 5 * discount);
  expect(history.averageInterval).toBeCloseTo(expected);
  lose(900 + packets);
  expect(history.averageInterval).toBeCloseTo(expected);
});

test('a short interval counts every loss in the small-packet variant', () => {
  const pairs = Array.from({ length: 10 }, (_, i) => [8 * i, 8 * i + 1]).flat();
  const plain = start();
  const small = start({ countShortIntervals: true });
  plain.lose(...pairs);
  small.lose(...pairs);
  expect(plain.history.averageInterval).toBeCloseTo(8);
  expect(small.history.averageInterval).toBeCloseTo(4);
});

test.each([false, true])('an event whose packets all arrive late is taken back (discounting: %s)', (discounting) => {
  const fooled = start({ discounting });
  const truth = start({ discounting });
  for (const { lose, ack } of [fooled, truth]) {
    lose(...HUNDREDS);
    ack(1500);
  }
  fooled.lose(1501, 1502);
  for (const { ack } of [fooled, truth]) ack(2000);
  fooled.recover(1501);
  expect(fooled.history.averageInterval).not.toBeCloseTo(truth.history.averageInterval);
  fooled.recover(1502);
  expect(fooled.history.averageInterval).toBeCloseTo(truth.history.averageInterval);
});

test('taking back the only event leaves no history', () => {
  const { history, lose, recover } = start();
  lose(7);
  recover(7);
  expect(history.lossEventRate).toBe(0);
});

test("leaves out a predecessor's packets", () => {
  const { history, lose, recover } = start({}, 50);
  expect(lose(49)).toBe(false);
  lose(51);
  recover(49);
  expect(equationWindow(history.lossEventRate)).toBeCloseTo(20);
});
