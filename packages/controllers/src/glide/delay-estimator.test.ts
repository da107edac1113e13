import { expect, test } from 'vitest';
import { DelayEstimator } from './delay-estimator.js';
import { acked, every, pathAt, RTT_MS, SOURCE } from './testing/packets.js';
import { TUNING } from './tuning.js';

/** A packet every 10 ms. `waitAt` is its real wait, and the peer's clock gains `drift` on ours. */
function after(durationMs, waitAt, drift = 0, limitedAtMs = -1) {
  const delay = new DelayEstimator(pathAt(0), TUNING);
  every(10, 0, durationMs, (atMs) => {
    const rttMs = RTT_MS + waitAt(atMs);
    delay.onPacket(
      acked(atMs, waitAt(atMs) + drift * atMs),
      100,
      SOURCE,
      pathAt(atMs + rttMs, { latestRttMs: rttMs, isWindowLimited: atMs === limitedAtMs }),
    );
  });
  return delay;
}

test('a wait that grows by degrees is a queue', () => {
  const delay = after(1000, (atMs) => atMs / 20);
  expect(delay.queueMs).toBeGreaterThan(44);
  expect([delay.jitterMs < 3, delay.roughness]).toEqual([true, 0]);
});

test.each([10, 45])('a wait that jumps by %d ms again and again is jitter', (jumpMs) => {
  const delay = after(5000, (atMs) => (atMs % 50 === 40 ? jumpMs : 0));
  expect([delay.queueMs < 0.1, delay.roughness]).toEqual([true, 0]);
});

test('one stall makes the link rough, until 20 s have passed', () => {
  const stall = (atMs) => (atMs >= 500 ? Math.max(700 - atMs, 0) : 0);
  expect(after(1000, stall).roughness).toBeGreaterThan(0.95);
  expect(after(21_000, stall).roughness).toBe(0);
});

test("stalls are forgotten once they prove to have been QUIC's window", () => {
  const stall = (atMs) => (atMs >= 500 ? Math.max(700 - atMs, 0) : 0);
  expect(after(1000, stall, 0, 900)).toMatchObject({ roughness: 0, stallRisk: 0 });
});

test.each([1e-4, -1e-4])('ten minutes of clocks that drift by %f show no queue', (drift) => {
  expect(after(600_000, () => 0, drift).waitMs).toBeLessThan(0.01);
});
