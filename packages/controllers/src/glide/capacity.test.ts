import { expect, test } from 'vitest';
import { Capacity } from './capacity.js';
import { acked, BYTES, delayOf, every, pathAt } from './testing/packets.js';

const FRAME_MS = 40;

/** Frames leave at once and cross a link of this rate. `isTimed` says which packets have an arrival time. */
function cross(capacity, { packets, linkBytesPerMs, fromMs = 0, forMs = 10_000, boldness = 0, isTimed = (_) => true }) {
  every(FRAME_MS, fromMs, fromMs + forMs, (atMs) => {
    for (let index = 0; index < packets; index++) {
      const waitMs = (index * BYTES) / linkBytesPerMs;
      const packet = acked(atMs, waitMs, { appLimited: index === packets - 1 });
      if (isTimed(index)) capacity.onPacket(packet, delayOf(waitMs), boldness, pathAt(atMs));
      else capacity.onUntimed(BYTES);
    }
  });
  return capacity.bytesPerMs;
}

test.each([100, 1000])('from %i bytes a millisecond it finds the rate of a link that it does not fill', (start) => {
  const capacity = new Capacity(start);
  expect(cross(capacity, { packets: 14, linkBytesPerMs: 500 })).toBeCloseTo(500, -1);
  expect(capacity.carriedBytesPerMs / 350).toBeCloseTo(1, 0);
  expect(capacity.strain).toBeCloseTo(1, 1);
});

test('packets without an arrival time still count', () => {
  const isTimed = (index) => index % 4 !== 2;
  expect(cross(new Capacity(300), { packets: 14, linkBytesPerMs: 500, isTimed })).toBeCloseTo(500, -1);
});

test.each([1, 4])('frames of %i packets prove about twice their own rate, however fast the link', (packets) => {
  const ownBytesPerMs = (packets * BYTES) / FRAME_MS;
  const estimate = cross(new Capacity(ownBytesPerMs), { packets, linkBytesPerMs: 1e5, forMs: 60_000 });
  expect(estimate / ownBytesPerMs).toBeGreaterThan(1.9);
  expect(estimate / ownBytesPerMs).toBeLessThan(2.3);
});

test('a bold flow follows a change within a few frames, and a gentle one does not', () => {
  const after = (boldness) => cross(new Capacity(1000), { packets: 10, linkBytesPerMs: 300, forMs: 200, boldness });
  expect(after(1)).toBeLessThan(350);
  expect(after(0)).toBeGreaterThan(700);
});

test('an outage leaves the estimate nearly whole', () => {
  const capacity = new Capacity(500);
  cross(capacity, { packets: 14, linkBytesPerMs: 500 });
  capacity.onPacket(acked(10_000, 5000), delayOf(5000), 0, pathAt(15_000));
  expect(capacity.bytesPerMs).toBeGreaterThan(430);
});
