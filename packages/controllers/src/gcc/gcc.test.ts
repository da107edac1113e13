import { describe, expect, test } from 'vitest';
import { packet, Wire } from '../shared/testing/wire.js';
import { AcknowledgedRate } from './acknowledged-rate.js';
import { Aimd } from './aimd.js';
import { gcc } from './index.js';
import { InterArrival } from './inter-arrival.js';
import { LossBound } from './loss-bound.js';
import { OveruseDetector } from './overuse-detector.js';
import { Prober } from './prober.js';
import { Trendline } from './trendline.js';

const newPath = () => ({
  nowMs: 0,
  smoothedRttMs: 100,
  rttVariationMs: 0,
  maxPacketBytes: 1000,
  minBitrate: 0,
  maxBitrate: 100e6,
});
/** Packets of 1,000 bytes. */
const run = (count, sendGapMs, arrivalMs) =>
  Array.from({ length: count }, (_, index) => ({ ...packet(index, index * sendGapMs), arrivedAtMs: arrivalMs(index) }));

test.each([
  ['a queue that grows', 'overuse', (index) => 11 * index],
  ['a queue that drains', 'underuse', (index) => 9 * index],
  [
    "a queue that grows after the peer's clock jumps back",
    'overuse',
    (index) => (index < 50 ? 1e6 + 10 * index : 11 * index),
  ],
  ['a steady delay', 'normal', (index) => 10 * index + 500],
  ['a link that delivers every 40 ms', 'normal', (index) => 40 * Math.ceil(index / 4)],
])('takes %s for %s', (_, usage, arrivalMs) => {
  const [groups, trendline, detector] = [new InterArrival(), new Trendline(), new OveruseDetector()];
  const seen = new Set(['normal']);
  for (const delta of run(200, 10, arrivalMs).flatMap((each) => groups.add(each) ?? [])) {
    trendline.add(delta);
    detector.update(trendline.trendMs, delta);
    seen.add(detector.usage);
  }
  expect(seen).toEqual(new Set(['normal', usage]));
});

test('the threshold follows the trend, but not a spike', () => {
  const settled = (trendMs) => {
    const detector = new OveruseDetector();
    for (let atMs = 0; atMs < 2000; atMs += 10) detector.update(trendMs, { sendDeltaMs: 10, arrivedAtMs: atMs });
    return Math.round(10 * detector.thresholdMs) / 10;
  };
  expect([settled(0), settled(20), settled(40)]).toEqual([6, 20, 12.5]);
});

test('the rate grows by 8% a second, falls to 85% of what arrived, and then grows additively', () => {
  const path = newPath();
  const aimd = new Aimd(1e6, path);
  const after = (seconds, usage, ackedBitrate) => {
    path.nowMs += 1000 * seconds;
    aimd.update(usage, ackedBitrate);
    return Math.round(aimd.bitrate / 1000);
  };
  expect([after(0, 'normal', 1e6), after(1, 'normal', 1e6), after(1, 'normal', 500e3)]).toEqual([1000, 1080, 1080]);
  expect([after(1, 'overuse', 1e6), after(1, 'underuse', 1e6), after(1, 'normal', 850e3)]).toEqual([850, 850, 850]);
  // Half of a 7,083-bit packet in each 200 ms.
  expect(after(1, 'normal', 850e3)).toBe(868);
});

test('one stall does not lower the acknowledged rate', () => {
  const rate = new AcknowledgedRate();
  rate.update(run(40, 10, (index) => 10 * index + (index < 20 ? 0 : 300)));
  expect(rate.bitrate).toBe(800e3);
});

describe('the loss-based bound', () => {
  function bound(sentBitrate, lossShare) {
    const loss = new LossBound();
    const count = sentBitrate / 8000 / 4;
    for (let step = 0; step < 60; step++) {
      const packets = Array.from({ length: count }, (_, index) => packet(0, 250 * (step + index / count)));
      const lost = packets.splice(1, Math.round(count * lossShare));
      loss.update({ acked: packets, lost, recovered: [] }, sentBitrate, sentBitrate * (1 - lossShare));
    }
    return loss.bitrate;
  }

  test('bears a few percent', () => expect(bound(3.2e6, 0.04)).toBe(Infinity));
  test('allows 75 kbit/s of loss beyond 5%', () => expect(bound(3.2e6, 0.1)).toBeCloseTo(1.5e6, -5));
});

describe('probes', () => {
  const ratesOf = (wire) => [...new Set(wire.sent.flatMap(({ probe }) => probe ?? []))].map(({ bitrate }) => bitrate);

  test('go at 3 and 6 times the start rate, and then double up to the limit', () => {
    const wire = new Wire(gcc(), { startBitrate: 300e3 });
    wire.run(1000);
    expect(ratesOf(wire)).toEqual([900e3, 1800e3, expect.closeTo(3.6e6, -6), 5e6]);
  });

  test('are not sent after a swap, unless the source leaves the estimate unused for 5 s', () => {
    const wire = new Wire(gcc(), { startBitrate: 1e6, swapped: true });
    wire.sourceBitrate = 200e3;
    wire.run(5000);
    expect(ratesOf(wire)).toEqual([]);
    wire.run(1000);
    expect(ratesOf(wire)).toEqual([2e6]);
  });

  test.each([
    ['what was sent, if it all arrived', 10, 800e3],
    ['95% of what arrived, if that was less', 20, 380e3],
    ['nothing, if the link bunched it', 1, undefined],
  ])('show %s', (_, arrivalGapMs, bitrate) => {
    const prober = new Prober(newPath(), 300e3);
    prober.onPacketSent(packet(0, 0), 300e3, Infinity);
    const acked = run(5, 10, (index) => index * arrivalGapMs).map((each) => ({ ...each, probe: prober.probe }));
    expect(prober.measure(acked, 300e3)).toBe(bitrate);
  });

  test.each([
    [0, 380e3],
    [10, 700e3],
  ])(
    'with an RTT variation of %i ms, a spread probe leaves %i of an estimate of 700 kbit/s',
    (rttVariationMs, bitrate) => {
      const prober = new Prober({ ...newPath(), rttVariationMs }, 300e3);
      prober.onPacketSent(packet(0, 0), 300e3, Infinity);
      const acked = run(5, 10, (index) => index * 20).map((each) => ({ ...each, probe: prober.probe }));
      expect(prober.measure(acked, 700e3)).toBe(bitrate);
    },
  );
});

test('pushes the target down while feedback is missing, and restores it when feedback comes', () => {
  const wire = new Wire(gcc(), { startBitrate: 1e6, swapped: true });
  wire.run(1000);
  wire.silent = true;
  wire.run(1500);
  expect(wire.controller.targetBitrate).toBeLessThan(100e3);
  wire.silent = false;
  wire.run(2500);
  expect(wire.controller.targetBitrate).toBe(wire.figures.estimateBitrate);
});
