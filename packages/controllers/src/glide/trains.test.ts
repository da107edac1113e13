import { expect, test } from 'vitest';
import { BYTES } from './testing/packets.js';
import { Trains } from './trains.js';

/** Sends without end, at twice the rate within a train. Gives the times of the packets that a pause followed. */
function send(bytesPerMs, fromMs, toMs) {
  const trains = new Trains(0);
  const pausesAtMs: number[] = [];
  let packets = 0;
  for (let nowMs = fromMs; nowMs < toMs; nowMs += BYTES / (trains.pauseBytesPerMs || 2 * bytesPerMs), packets++) {
    trains.onPacketSent(BYTES, bytesPerMs, nowMs);
    if (trains.pauseBytesPerMs) pausesAtMs.push(nowMs);
  }
  return { packets, pausesAtMs };
}

test('a key frame leaves in one piece', () => {
  expect(send(500, 0, 400).pausesAtMs).toEqual([]);
});

test('a bulk source keeps the rate, in trains about a frame apart', () => {
  const { packets, pausesAtMs } = send(500, 1000, 11_000);
  expect((packets * BYTES) / 10_000).toBeCloseTo(500, -1);
  expect(10_000 / pausesAtMs.length).toBeCloseTo(30, -1);
});

test('at a low rate a train is still two packets', () => {
  const { packets, pausesAtMs } = send(10, 1000, 101_000);
  expect(packets / pausesAtMs.length).toBeCloseTo(2, 1);
});
