import { expect, test } from 'vitest';
import { glide } from './index.js';
import { acked, BYTES, every, feedback, pathAt, RTT_MS } from './testing/packets.js';

const START_BITRATE = 1e6;
const create = (path) => glide().create({ startBitrate: START_BITRATE, swapped: false, path, random: () => 0.5 });

test('it names what is wrong with its options', () => {
  expect(() => glide({ headroom: 0 })).toThrow(/headroom must be a number from 0.25 to 4/);
  expect(() => glide({ beta: 1 } as never)).toThrow(/beta/);
});

test('when feedback is overdue the target falls to the minimum, and after 2 s it needs no timer', () => {
  const controller = create(pathAt(0));
  expect([controller.targetBitrate, controller.timerAtMs]).toEqual([START_BITRATE, Infinity]);
  controller.onPacketSent!(acked(0), pathAt(0));
  expect(controller.timerAtMs).toBeGreaterThan(RTT_MS);
  every(1, 0, 2000 + 2 * RTT_MS, (nowMs) => nowMs >= controller.timerAtMs! && controller.onTimer!(pathAt(nowMs)));
  expect(controller.targetBitrate).toBeLessThanOrEqual(pathAt(0).minBitrate);
  expect(controller.timerAtMs).toBeUndefined();
});

test.each([
  ['all at one time', () => 0],
  ['going backwards', (sequence) => -1000 * sequence],
  ['days apart', (sequence) => 1e8 * sequence],
  ['all over', (sequence) => 1e9 * Math.sin(sequence)],
])('arrivals %s leave every output finite and within the limits', (_, arrivalOf) => {
  const limits = { minBitrate: 0, maxBitrate: 10e6 };
  const controller = create(pathAt(0, limits));
  every(1, 0, 5000, (sequence) => {
    const packet = acked(4 * sequence, 0, { sequence, arrivedAtMs: arrivalOf(sequence), probe: controller.probe });
    const path = pathAt(4 * sequence + 40 + sequence / 20, { ...limits, bytesInFlight: 10 * BYTES });
    controller.onPacketSent!(packet, path);
    controller.onFeedback(feedback(sequence % 97 < 90 ? { acked: [packet] } : { lost: [packet] }), path);
    const { windowBytes, pacingBitrate, targetBitrate } = controller;
    const isSound = windowBytes > 0 && pacingBitrate > 0 && targetBitrate >= 0 && targetBitrate < 3 * limits.maxBitrate;
    const sum = Object.values(controller.figures!()).reduce((a, b) => a + b, windowBytes + pacingBitrate);
    if (!isSound || !Number.isFinite(sum)) expect.unreachable(`at packet ${sequence}: ${JSON.stringify(controller)}`);
  });
  expect(controller.figures!().capacityBitrate).toBeLessThanOrEqual(2 * limits.maxBitrate);
});
