import { expect, test } from 'vitest';
import { CapacityEstimator } from './capacity-estimator.js';
import { acked, BYTES, delayOf, every, pathAt, RTT_MS, SOURCE } from './testing/packets.js';
import { TUNING } from './tuning.js';

/** Frames that fill 90% of the estimate, paced at 1.2 times it, through a link that loses every nth packet after its queue. */
function estimateOf(linkBytesPerMs, startBytesPerMs, loseEvery = Infinity) {
  const capacity = new CapacityEstimator(startBytesPerMs, 0, TUNING);
  let sequence = 0;
  let freeAtMs = 0;
  every(SOURCE.frameMs, 0, 20_000, (frameAtMs) => {
    const packets = Math.round((0.9 * capacity.bytesPerMs * SOURCE.frameMs) / BYTES);
    const spacingMs = BYTES / (1.2 * capacity.bytesPerMs);
    for (let index = 0; index < packets; index++, sequence++) {
      const sentAtMs = frameAtMs + index * spacingMs;
      const waitMs = Math.max(freeAtMs - sentAtMs, 0);
      freeAtMs = sentAtMs + waitMs + BYTES / linkBytesPerMs;
      const packet = acked(sentAtMs, waitMs, { sequence, appLimited: index === packets - 1 });
      if ((sequence + 1) % loseEvery !== 0)
        capacity.onPacket(packet, delayOf(waitMs), SOURCE, true, pathAt(sentAtMs + RTT_MS));
    }
  });
  return capacity.bytesPerMs;
}

test.each([200, 600, 800])("finds a link's 600 bytes a millisecond, starting from %d", (start) => {
  expect(estimateOf(600, start) / 600).toBeCloseTo(1, 1);
});

test.each([10, 20])('counts the turn that every %dth packet had at the bottleneck before it was lost', (loseEvery) => {
  expect(estimateOf(600, 600, loseEvery) / estimateOf(600, 600)).toBeGreaterThan(0.98);
});

test.each([
  ['with no wait raise it no further', () => 0, 1],
  ['under jitter hardly lower it', (sequence) => 10 * (sequence % 3), 0.85],
])('ten seconds of small packets %s', (_, waitOf, leastShare) => {
  const capacity = new CapacityEstimator(2500, -Infinity, TUNING);
  every(1, 0, 300, (sequence) => {
    const packet = acked(33 * sequence, waitOf(sequence), { sequence, bytes: 100, appLimited: true });
    capacity.onPacket(
      packet,
      delayOf(waitOf(sequence), { jitterMs: 12 }),
      SOURCE,
      true,
      pathAt(33 * sequence + RTT_MS),
    );
  });
  expect(capacity.bytesPerMs / 2500).toBeGreaterThanOrEqual(leastShare);
  expect(capacity.bytesPerMs).toBeLessThanOrEqual(2500);
});
