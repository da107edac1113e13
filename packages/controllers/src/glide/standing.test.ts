import { expect, test } from 'vitest';
import { Standing } from './standing.js';
import { acked, BYTES, delayOf } from './testing/packets.js';

/** Packets wait as given, and each probe crosses a link of this rate. Gives the first verdict and its time. */
function watch(waitAt, { link = 500, carried = 100, hasRival = false, roughness = 0 } = {}) {
  const standing = new Standing();
  const hear = (packet, waitMs) =>
    standing.onPacket(packet, delayOf(waitMs, { noise: { jitterMs: 2, roughness } }), carried, hasRival);
  let probe = standing.probe;
  for (let atMs = 0; atMs < 10_000; atMs += 20) {
    const waitMs = waitAt(atMs);
    if (standing.probe !== probe) {
      probe = standing.probe;
      for (let index = 0; index < (probe?.packets ?? 0); index++) {
        hear(acked(atMs, waitMs + (index * BYTES) / link, { probe }), waitMs);
      }
    }
    const verdict = hear(acked(atMs, waitMs), waitMs);
    if (verdict) return { verdict, atMs, standing };
  }
  return { standing };
}

const climbing = (atMs) => 80 + atMs / 50;

test('a queue that keeps emptying draws no probe', () => {
  const { verdict, standing } = watch((atMs) => (atMs % 1000) / 5);
  expect([verdict, standing.linkBytesPerMs]).toEqual([undefined, 0]);
});

test('a level floor is a longer path', () => {
  const { verdict, atMs, standing } = watch((atMs) => 80 + (atMs % 100) / 10);
  expect([verdict, standing.floorMs, standing.linkBytesPerMs]).toEqual(['longer path', 80, 500]);
  expect(atMs).toBeLessThan(1600);
});

test('beside a rival it must be level for twice as long', () => {
  expect(watch(() => 80, { hasRival: true }).atMs).toBeGreaterThan(3000);
});

test('a climbing floor is a rival, unless the flow itself fills the link', () => {
  expect(watch(climbing).verdict).toBe('rival');
  expect(watch(climbing, { link: 110 }).verdict).toBeUndefined();
});

test('a flow that is starved asks sooner, and one on a rough link later', () => {
  expect(watch(climbing, { carried: 20 }).atMs).toBeLessThan(800);
  expect(watch(climbing, { roughness: 1 }).atMs).toBeGreaterThan(4000);
});
