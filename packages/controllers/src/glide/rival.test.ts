import { expect, test } from 'vitest';
import { Rival } from './rival.js';
import { acked, every, news, pathAt } from './testing/packets.js';

const LINK_BYTES_PER_MS = 500;
const QUEUE_MS = 160;
const RTT = { latestRttMs: 200 };

/** Acks the flow's own rate every 10 ms, in a queue that has stood since 3 s before the start. */
function run(rival, fromMs, toMs, { queueMs = QUEUE_MS, carried = Infinity } = {}) {
  every(10, fromMs, toMs, (nowMs) => {
    const feedback = news({ acked: [acked(nowMs - 200, 0, { bytes: 10 * rival.bytesPerMs })] });
    rival.onFeedback(feedback, queueMs, queueMs && 3000 + nowMs, carried, pathAt(nowMs, RTT));
  });
  return rival.bytesPerMs;
}

const started = () => new Rival(LINK_BYTES_PER_MS, pathAt(0, RTT));

test('it starts quickly, to under half the link, and then grows by a packet a round trip', () => {
  const rival = started();
  const rate = run(rival, 0, 1000);
  expect(rate / LINK_BYTES_PER_MS).toBeCloseTo(0.45, 1);
  const bytesPerRoundTrip = ((run(rival, 1000, 3000) - rate) * 200) / 10;
  expect(bytesPerRoundTrip).toBeCloseTo(1050, -2);
});

test('it does not outgrow a source that sends little', () => {
  expect(run(started(), 0, 4000, { carried: 20 })).toBeLessThan(55);
});

test('the losses of one round trip are one cut', () => {
  const rival = started();
  const rate = run(rival, 0, 1000);
  for (const sentAtMs of [800, 900]) {
    rival.onFeedback(news({ lost: [acked(sentAtMs)] }), QUEUE_MS, 4000, Infinity, pathAt(sentAtMs + 200, RTT));
  }
  expect(rival.bytesPerMs / rate).toBeCloseTo(0.7);
});

test('it halves for a moment when the queue has stood for 8 s', () => {
  const rival = started();
  const rate = run(rival, 0, 4990);
  expect(run(rival, 4990, 5600) / rate).toBeCloseTo(0.5, 1);
  expect(run(rival, 5600, 6000)).toBeGreaterThan(rate);
});

test('once the queue is empty it holds, then fades, then is gone', () => {
  const rival = started();
  const rate = run(rival, 0, 1000);
  expect(run(rival, 1000, 2900, { queueMs: 0 })).toBe(rate);
  expect(run(rival, 2900, 6900, { queueMs: 0 })).toBeLessThan(rate / 2);
  expect(rival.isGone).toBe(false);
  run(rival, 6900, 7100, { queueMs: 0 });
  expect(rival.isGone).toBe(true);
});

test('it gives up a queue of over a second', () => {
  const rival = started();
  run(rival, 0, 10, { queueMs: 1100 });
  expect(rival.isGone).toBe(true);
});
