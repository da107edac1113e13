import { describe, expect, test } from 'vitest';
import { between, call, mean } from './support/glide-call.js';

describe('over a long call', () => {
  const BITRATE = 600e3;

  test.each([100e-6, -100e-6])('an hour of clocks that drift by %f changes nothing', (drift) => {
    const { series, link } = call({ seconds: 3600, link: { bitrate: `${BITRATE}bps`, clock: { drift } } });
    const queueMs = link.series!.queueDelayMs;
    expect(mean(series.throughputBitrate, 3540, 3600)).toBeGreaterThan(0.95 * BITRATE);
    expect(mean(queueMs, 3540, 3600)).toBeLessThan(mean(queueMs, 10, 70) + 5);
  });

  test('half an hour on a 1 ms path has no dip', () => {
    const { series, link, flow } = call({ seconds: 1800, link: { bitrate: '2Mbps', delay: '0.5ms' } });
    const targets = between(series.targetBitrate, 5, 1800);
    expect(Math.min(...targets)).toBeGreaterThan(0.85 * flow.meanTargetBitrate!);
    expect(link.utilization).toBeGreaterThan(0.95);
    expect(link.queueDelayMs.p95).toBeLessThan(25);
  });
});
