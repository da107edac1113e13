import { mean, sum } from '@paceline/core';
import { parseTrace, simulate } from '@paceline/sim';
import { expect, it } from 'vitest';
import { readLog, rebuildLink } from '../index.js';
import { LINK, recordedCall } from '../testing/calls.js';

const GREEDY = { controller: 'cubic', source: 'greedy' };
const rebuilt = (call) => rebuildLink(readLog(recordedCall(call).text));
const thinMs = ({ thinPeriods }) => sum(thinPeriods.map(({ fromMs, toMs }) => toMs - fromMs));

/** The mean of a segment's figure between two seconds. */
function meanOver({ segments }, key, fromSecond, toSecond) {
  let atMs = 0;
  const parts = segments.map((segment) => {
    const fromMs = atMs;
    atMs += segment.durationMs;
    return segment[key] * Math.max(0, Math.min(atMs, 1000 * toSecond) - Math.max(fromMs, 1000 * fromSecond));
  });
  return sum(parts) / (1000 * (toSecond - fromSecond));
}

it('finds the capacity and the queue through drifting clocks, and takes no overflow for loss', () => {
  const link = rebuilt({
    link: {
      ...LINK,
      queue: { bytes: 40_000 },
      changes: [{ at: '10s', bitrate: '1Mbps' }],
      clock: { offset: '1h', drift: '-0.1%' },
    },
    flow: GREEDY,
  });
  expect(meanOver(link, 'bitrate', 2, 10) / 2e6).toBeCloseTo(1, 1);
  expect(meanOver(link, 'bitrate', 10, 19) / 1e6).toBeCloseTo(1, 1);
  expect(link.queueBytes / 40_000).toBeCloseTo(1, 1);
  expect(meanOver(link, 'lossRate', 0, 19)).toBeLessThan(0.001);
  expect(Math.abs(meanOver(link, 'rttMs', 0, 19) - 45)).toBeLessThan(5);
  expect(thinMs(link)).toBeLessThan(2000);
});

it('finds random loss, an outage and a longer route', () => {
  const changes = [
    { at: '4s', loss: '10%' },
    { at: '10s', loss: 0 },
    { at: '14s', delay: '70ms' },
  ];
  const flow = { source: { type: 'video', bitrate: '1Mbps' }, minBitrate: '1.2Mbps' };
  const link = rebuilt({
    link: { ...LINK, bitrate: '20Mbps', changes, outages: [{ at: '12s', duration: '500ms' }] },
    flow,
  });
  expect(Math.abs(meanOver(link, 'lossRate', 4, 10) - 0.1)).toBeLessThan(0.04);
  expect(meanOver(link, 'lossRate', 12.1, 12.4)).toBeCloseTo(1);
  expect(Math.abs(meanOver(link, 'rttMs', 0, 13) - 40)).toBeLessThan(5);
  expect(Math.abs(meanOver(link, 'rttMs', 15, 19) - 140)).toBeLessThan(10);
});

it.each([{}, { jitter: '20ms' }, { aggregation: '10ms' }])(
  'claims no capacity from a thin call over a wide link with %j',
  (more) => {
    const link = rebuilt({
      link: { ...LINK, bitrate: '100Mbps', ...more },
      flow: { maxBitrate: '2Mbps' },
      duration: '10s',
    });
    expect(thinMs(link)).toBeGreaterThan(9000);
    expect(link.isQueueShown).toBe(false);
    expect(meanOver(link, 'bitrate', 5, 10)).toBeGreaterThan(2.8e6);
  },
);

it.each(['glide', 'cubic'])('rebuilds a cellular link on which %s runs as it did', (controller) => {
  const cellular = { trace: { synthetic: 'lte', bitrate: '2Mbps' }, delay: '20ms' };
  const { result, text } = recordedCall({ link: cellular, flow: { controller }, duration: '30s' });
  const scenario = { duration: '30s', link: { trace: 'log' }, flows: [{ controller, source: 'call' }] };
  const trace = parseTrace(text);
  const bitrates = [2, 3].map(
    (seed) => simulate({ ...scenario, seed }, { readTrace: () => trace }).flows[0].throughputBitrate,
  );
  expect(Math.abs(mean(bitrates) / result.flows[0].throughputBitrate - 1)).toBeLessThan(0.1);
});
