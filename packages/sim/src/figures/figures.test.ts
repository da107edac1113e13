import { expect, it } from 'vitest';
import { createRandom, exponential } from '../random.js';
import { expectNear, fixedRate, run } from '../testing/run.js';
import { Histogram } from './histogram.js';

it('gives percentiles within 1% of the exact ones', () => {
  const random = createRandom(1);
  for (const scaleMs of [0.1, 30, 1e5]) {
    const values = Array.from({ length: 10_000 }, () => exponential(random, scaleMs));
    const histogram = new Histogram();
    for (const value of values) histogram.add(value);
    values.sort((a, b) => a - b);
    const { p50, p95, p99, max } = histogram.summary();
    expectNear(p50, values[4999], 0.01);
    expectNear(p95, values[9499], 0.01);
    expectNear(p99, values[9899], 0.01);
    expect(max).toBe(values[9999]);
  }
});

it("tells an overloaded link's drops from its losses, and leaves out the warm-up", () => {
  const { link, flows } = run([{ constant: '4Mbps' }], { loss: { every: 10 } }, { warmup: '5s' });
  expect(link.utilization).toBeCloseTo(1, 3);
  expect(link.dropRate).toBeCloseTo(0.5, 3);
  expect(link.lossRate).toBeCloseTo(0.55, 3);
  expect(flows[0].lossRate).toBeCloseTo(0.55, 3);
  expectNear(link.meanQueueDelayMs, 100, 0.03);
  expectNear(flows[0].throughputBitrate, 1.8e6, 0.002);
});

it('measures utilization against the capacity as it changed', () => {
  const { link } = run([{ constant: '1Mbps' }], { changes: [{ at: '10s', bitrate: '6Mbps' }] }, { series: '10s' });
  expect(link.series.capacityBitrate).toEqual([2e6, 6e6]);
  expect(link.utilization).toBeCloseTo(0.25, 3);
});

it('counts losses within a round trip as one event', () => {
  const outages = [{ at: '1s', duration: '30ms', every: '2s' }];
  const [flow] = run([{ constant: '1Mbps' }], { outages }).flows;
  expect(flow.packetsLost).toBeGreaterThan(30);
  expect(flow.lossEventTimesMs.map((atMs) => Math.round(atMs / 1000))).toEqual([1, 3, 5, 7, 9, 11, 13, 15, 17, 19]);
});

it('measures smoothness at the time scale asked for', () => {
  const cov = (covInterval) => run([{ constant: '1Mbps', on: '1s', off: '1s' }], {}, { covInterval }).flows[0].sendCov;
  expect(cov('500ms')).toBeCloseTo(1, 1);
  expect(cov('2s')).toBeCloseTo(0, 1);
});

it("takes Jain's index and θ over the forward flows that adapt", () => {
  const flows = [
    { tcp: 'sack', maxBitrate: '300kbps' },
    { controller: fixedRate(9e5) },
    { constant: '200kbps' },
    { tcp: 'sack', maxBitrate: '100kbps', direction: 'reverse' },
  ];
  const result = run(flows, {}, { warmup: '2s' });
  expect(result.tcpShare).toBeCloseTo(0.25, 2);
  expect(result.jainIndex).toBeCloseTo(0.8, 2);
  expect(result).not.toHaveProperty('convergenceMs');
});

it('times convergence from the last start, and a rise from its own', () => {
  const late = { controller: fixedRate(2e5), start: '2s', swaps: [{ at: '8s', controller: fixedRate(9e5) }] };
  const { convergenceMs, flows } = run([{ controller: fixedRate(9e5) }, late], {}, { warmup: '10s' });
  // Over a second, the rates are fair enough 0.36 s after the swap, and the late one at 90% after 0.87 s.
  expectNear(convergenceMs, 6400, 0.02);
  expectNear(flows[1].riseMs, 6900, 0.02);
});
