import { expect, test } from 'vitest';
import { Silence } from './silence.js';
import { acked, news, RTT_MS } from './testing/packets.js';

test('feedback is due a loop after the oldest packet without any, and not at all when none is out', () => {
  const silence = new Silence();
  expect(silence.dueAtMs(RTT_MS)).toBe(Infinity);
  for (const sentAtMs of [0, 1, 33, 66]) silence.onPacketSent(sentAtMs);
  expect(silence.dueAtMs(RTT_MS)).toBe(40);
  silence.onFeedback(news({ acked: [acked(0), acked(1)] }), 41);
  expect(silence.dueAtMs(RTT_MS)).toBe(73);
  silence.onFeedback(news({ lost: [acked(33), acked(66)] }), 120);
  expect(silence.dueAtMs(RTT_MS)).toBe(Infinity);
});

test('behind a queue, feedback that keeps coming is not late', () => {
  const silence = new Silence();
  for (const sentAtMs of [0, 10]) silence.onPacketSent(sentAtMs);
  silence.onFeedback(news({ acked: [acked(0)] }), 300);
  expect(silence.dueAtMs(RTT_MS)).toBe(300);
});
