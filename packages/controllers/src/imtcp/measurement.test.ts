import { expect, test } from 'vitest';
import { InlineMeasurement } from './measurement.js';

/** A fluid bottleneck of 8 Mbit/s, which takes 1 ms over a packet. */
function measure(crossShare) {
  const measurement = new InlineMeasurement();
  const path = { nowMs: 0, smoothedRttMs: 50, maxPacketBytes: 1000, minBitrate: 10_000 };
  const feed = (acked) => measurement.onFeedback({ acked, lost: [], recovered: [] }, path, 64_000);
  feed([]);
  const probes = (count, change = (packets) => packets) => {
    for (let done = 0; done < count; done++) {
      const { probe } = measurement;
      const gapMs = 8e6 / probe.bitrate;
      const packets = Array.from({ length: probe.packets }, (_, index) => {
        const sentAtMs = path.nowMs + index * gapMs;
        const arrivedAtMs = 5000 + path.nowMs + index * Math.max(gapMs, 1 + crossShare * gapMs);
        return { bytes: 1000, sentAtMs, arrivedAtMs, timed: true, probe };
      });
      path.nowMs += 100;
      feed([...change(packets), { bytes: 1000, timed: true, probe: undefined }]);
    }
  };
  return { measurement, probes };
}

test.each([0.2, 0.5, 0.8])('finds the capacity, and what a load of %f leaves of it', (load) => {
  const { measurement, probes } = measure(load);
  probes(12);
  expect(measurement.capacityBitrate / 8e6).toBeCloseTo(1);
  expect(measurement.availableBitrate / 8e6).toBeCloseTo(1 - load);
});

test('one wild sample does not move the estimate', () => {
  const { measurement, probes } = measure(0.5);
  probes(15);
  probes(2, (packets) => packets.map((packet, index) => ({ ...packet, arrivedAtMs: index / 1000 })));
  expect(measurement.capacityBitrate / 8e6).toBeCloseTo(1);
  expect(measurement.availableBitrate / 8e6).toBeCloseTo(0.5);
});

test.each([
  ['are lost', () => []],
  ['arrive at one instant', (packets) => packets.map((packet) => ({ ...packet, arrivedAtMs: 0 }))],
  ['have no times', (packets) => packets.map((packet) => ({ ...packet, timed: false }))],
])('forgets the path when its probes %s', (_, change) => {
  const { measurement, probes } = measure(0.5);
  probes(6);
  probes(12, change);
  expect([measurement.capacityBitrate, measurement.availableBitrate]).toEqual([undefined, undefined]);
});
