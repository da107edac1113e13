import { expect, test } from 'vitest';
import { Slots } from './slots.js';

const RTT_MS = 100;
/** What the required rate comes to in an RTT. */
const NEEDED_BYTES = 10_000;

function begin(members = 1) {
  const slots = new Slots({ requiredBitrate: 800_000 }, undefined);
  const group = Array.from({ length: members }, () => ({ slot: -1 }));
  let nowMs = 0;
  const progress = (member, deliveredBytes) =>
    slots.onProgress(member, { nowMs, rttMs: RTT_MS, deliveredBytes, windowBytes: deliveredBytes });
  for (const member of group) progress(member, 0);
  /** Each member delivers so much in each of so many RTTs. */
  const run = (rtts, bytes) => {
    for (let rtt = 0; rtt < rtts; rtt++) {
      nowMs += RTT_MS / 2;
      for (const member of group) progress(member, bytes);
      nowMs += RTT_MS / 2;
      for (const member of group)
        slots.onProgress(member, { nowMs, rttMs: RTT_MS, deliveredBytes: 0, windowBytes: bytes });
    }
  };
  return { slots, group, run };
}

test('k is that of eq. 2', () => {
  const { slots, run } = begin();
  run(4, 5000);
  const [s, n, sent, window] = [16, 4, 20_000, 5000];
  const expected = (2 * (NEEDED_BYTES * s - sent - (s - n - 1) * window)) / ((s - n - 1) * (s - n));
  expect(slots.increaseBytes(window, RTT_MS)).toBeCloseTo(expected);
});

test("k stays finite in a slot's last RTT, where eq. 2 divides by zero", () => {
  const { slots, run } = begin();
  run(15, NEEDED_BYTES);
  expect(slots.increaseBytes(NEEDED_BYTES, RTT_MS)).toBeCloseTo(NEEDED_BYTES);
});

test.each([
  [7500, 1_000_000, 400_000],
  [12_500, 600_000, 0],
])('a control slot that delivers %i bytes an RTT carries the difference over', (bytes, target, shortfall) => {
  const { slots, run } = begin();
  run(16, bytes);
  expect(slots.targetBitrate).toBeCloseTo(target);
  expect(slots.shortfallBitrate).toBeCloseTo(shortfall);
});

test('a surplus is not carried into the next evaluation slot', () => {
  const { slots, run } = begin();
  run(32, 2 * NEEDED_BYTES);
  expect(slots).toMatchObject({ evaluations: 1, evaluationsMet: 1, targetBitrate: 800_000 });
});

test('the control slot halves to 2 RTTs while targets are missed, and doubles to 32 while they are met', () => {
  const { slots, run } = begin();
  run(96, NEEDED_BYTES / 2);
  expect(slots).toMatchObject({ controlRtts: 2, evaluations: 3, evaluationsMet: 0 });
  const lengths = Array.from({ length: 6 }, () => {
    run(32, 3 * NEEDED_BYTES);
    return slots.controlRtts;
  });
  expect(lengths).toEqual([4, 8, 16, 32, 32, 32]);
});

test('a group shares what is needed among the members that are still heard from', () => {
  const [alone, four] = [begin(), begin(4)];
  alone.run(4, 4000);
  four.run(4, 1000);
  expect(four.slots.increaseBytes(1000, RTT_MS)).toBeCloseTo(alone.slots.increaseBytes(4000, RTT_MS) / 4);
  four.group.length = 3;
  four.run(32, 1000);
  expect(four.slots.members).toBe(3);
});
