import { describe, expect, test } from 'vitest';
import { fixed, greedy, message, pair, seededRandom } from './testing/pair.js';

const bitrateOf = (session, durationMs) => (session.stats().bytesSent * 8000) / durationMs;
const gaps = (packets) => packets.slice(1).map((packet, index) => packet.sentAtMs - packets[index].sentAtMs);
const largestBurst = (packets) => {
  const counts = new Map();
  for (const { sentAtMs } of packets) counts.set(sentAtMs, (counts.get(sentAtMs) ?? 0) + 1);
  return Math.max(...counts.values());
};
const random = seededRandom(1);

describe.each([
  ['exact timers', undefined],
  ['timers on a 4 ms grid', (atMs) => Math.ceil(atMs / 4 + 1e-9) * 4],
  ['timers 1 to 4 ms late', (atMs) => atMs + 1 + 3 * random()],
])('on %s', (_name, fireAt) => {
  test.each([2e5, 5e6, 5e7])('the pacer holds %d bit/s', (pacingBitrate) => {
    const { time, a } = pair({ fireAt, controller: fixed({ pacingBitrate, feedbackIntervalMs: 100 }) });
    const durationMs = pacingBitrate < 1e6 ? 20_000 : 2000;
    greedy(a);
    time.run(durationMs);
    expect(bitrateOf(a, durationMs) / pacingBitrate).toBeCloseTo(1, 2);
  });
});

test('a timer 200 ms late lets out no more than 5 ms of data', () => {
  const fireAt = (atMs) => (atMs > 500 && atMs < 700 ? 700 : atMs);
  const { time, a, controller, backward } = pair({ fireAt, controller: fixed({ pacingBitrate: 10e6 }) });
  backward.route = () => [];
  greedy(a);
  time.run(1000);
  expect(Math.max(...gaps(controller.sent))).toBeGreaterThan(190);
  expect(largestBurst(controller.sent)).toBeLessThanOrEqual(1 + (5 * 10e6) / 8000 / 1228);
});

test('a pause in the source saves up no burst', () => {
  const { time, a, controller } = pair({ controller: fixed({ pacingBitrate: 10e6 }) });
  time.every(100, () => a.send(message(0, 20_000)), 1000);
  time.run(1000);
  expect(largestBurst(controller.sent)).toBe(1);
});

test('with timers throttled to a second, feedback and sends keep the stream going', () => {
  const fireAt = (atMs) => Math.ceil(atMs / 1000 + 1e-9) * 1000;
  const controller = fixed({ pacingBitrate: 3e6, feedbackIntervalMs: 10 });
  const { time, a, received, errors } = pair({ fireAt, controller });
  time.every(33, () => a.send(message(0, 4000), { maxAgeMs: 200 }), 9900);
  time.run(12_000);
  expect([errors, controller.lost]).toEqual([[], []]);
  expect(received.length).toBeGreaterThan(0.9 * 300);
});

test('the window bounds the bytes in flight', () => {
  const { time, a } = pair({ controller: fixed({ windowBytes: 10 * 1228 }) });
  greedy(a);
  time.run(399);
  expect(a.stats()).toMatchObject({ bytesInFlight: 10 * 1228, packetsSent: 100 });
});

test('maxBitrate bounds what is sent, whatever the controller allows', () => {
  const { time, a, received } = pair({ maxBitrate: 1e6 });
  greedy(a);
  time.run(30_000);
  expect((received.length * 1188 * 8) / 30 / 1e6).toBeCloseTo(1, 1);
});

test("a controller's timer fires at its time, and one that stays in the past does not spin", () => {
  const firedAtMs = [];
  const { time } = pair({ controller: fixed({ timerAtMs: 25, onTimer: ({ nowMs }) => firedAtMs.push(nowMs) }) });
  time.run(27.5);
  expect(firedAtMs).toEqual([25, 26, 27]);
});

describe('a probe', () => {
  const spacingMs = (1228 * 8000) / 8e6;

  test('spaces its packets at its own rate, once, and may overdraw the window', () => {
    const probe = { bitrate: 8e6, packets: 6 };
    const { time, a, controller } = pair({ controller: fixed({ probe, pacingBitrate: 1e6, windowBytes: 3000 }) });
    greedy(a);
    time.run(500);
    const probed = controller.sent.filter((packet) => packet.probe === probe);
    expect(gaps(probed)).toEqual(Array(5).fill(expect.closeTo(spacingMs, 2)));
    expect(Math.min(...gaps(controller.sent.slice(6)))).toBeGreaterThan(9);
  });

  test.each([
    [true, 6],
    [false, 2],
  ])('with pad %s and two packets of data has %d packets', (pad, count) => {
    const { time, a, controller, received } = pair({ controller: fixed({ pacingBitrate: 1e6 }) });
    controller.controller.probe = { bitrate: 8e6, packets: 6, pad };
    a.send(message(0, 3500));
    time.run(500);
    expect(controller.acked.filter((packet) => packet.probe)).toHaveLength(count);
    expect(received).toHaveLength(1);
  });
});

test('where timers run late, what they would bunch leaves at once, and no more than 5 ms of it', () => {
  const firstBurst = (lateMs) => {
    const { time, a, forward } = pair({ controller: fixed({ pacingBitrate: 10e6 }), fireAt: (atMs) => atMs + lateMs });
    a.send(new Uint8Array(20_000));
    time.run(500);
    const before = forward.sent.length;
    a.send(new Uint8Array(20_000));
    return forward.sent.length - before;
  };
  // A packet takes just under a millisecond.
  expect([0, 3, 20].map(firstBurst)).toEqual([1, 4, 6]);
});
