import { describe, expect, test } from 'vitest';
import { between, call, EVEN_VIDEO, LINK_BITRATE, mean, video } from './support/glide-call.js';

const encoder = (more) => [video({ source: { ...EVEN_VIDEO, lag: '100ms', ...more } })];

describe('a source that wants little', () => {
  test("keeps a target near the link's rate for minutes, and gets three times as much within 3 s", () => {
    const demand = [
      { at: '0s', bitrate: '500kbps' },
      { at: '180s', bitrate: '1.5Mbps' },
    ];
    const { series } = call({ seconds: 184, flows: encoder({ demand }) });
    const targets = between(series.targetBitrate, 5, 180);
    expect(Math.min(...targets)).toBeGreaterThan(0.7 * LINK_BITRATE);
    expect(Math.max(...targets)).toBeLessThan(1.1 * LINK_BITRATE);
    expect(mean(series.throughputBitrate, 182, 183)).toBeGreaterThan(1.5e6);
  });

  test('finds a capacity that triples within 3 s', () => {
    const link = { bitrate: '2Mbps', changes: [{ at: '10s', bitrate: '6Mbps' }] };
    const { series } = call({ seconds: 13, link, flows: encoder({}) });
    expect(mean(series.throughputBitrate, 12.5, 13)).toBeGreaterThan(0.9 * 6e6);
  });

  test('starts video within 3 s after a minute of audio alone', () => {
    const flows = [video({ minBitrate: '30kbps', source: ['audio', { ...EVEN_VIDEO, lag: '100ms', start: '60s' }] })];
    const { series, flow } = call({ seconds: 63, flows });
    expect(Math.max(...between(series.targetBitrate, 0, 60))).toBeLessThan(LINK_BITRATE);
    expect(mean(series.throughputBitrate, 62.5, 63)).toBeGreaterThan(0.9 * LINK_BITRATE);
    expect(flow.audioFrames!.onTimeShare).toBe(1);
  });
});

describe('an awkward encoder', () => {
  test('with a key frame of ten times the size every 2 s keeps the link busy and its queue short', () => {
    const flows = encoder({ keyFrameInterval: '2s', keyFrameRatio: 10, deadline: '500ms' });
    const { link, frames } = call({ seconds: 20, flows });
    expect(link.utilization).toBeGreaterThan(0.8);
    expect(link.queueDelayMs.p95).toBeLessThan(25);
    expect(frames.onTimeShare).toBe(1);
  });

  test('that answers 500 ms late does not swing', () => {
    const { link, frames, flow } = call({ seconds: 25, warmupSeconds: 10, flows: encoder({ lag: '500ms' }) });
    expect(link.utilization).toBeGreaterThan(0.9);
    expect(flow.targetCov).toBeLessThan(0.03);
    expect(frames.onTimeShare).toBe(1);
  });

  test('that ignores the target loses frames at the sender, not in the network', () => {
    const { link, frames, flow } = call({ seconds: 15, flows: encoder({ bitrate: '8Mbps' }) });
    expect(link.queueDelayMs.p95).toBeLessThan(25);
    expect(flow.lossRate).toBe(0);
    expect(flow.meanTargetBitrate).toBeGreaterThan(0.75 * LINK_BITRATE);
    expect(flow.meanTargetBitrate).toBeLessThan(LINK_BITRATE);
    // What does leave is whole frames, not the first part of each.
    expect(frames.delivered / frames.captured).toBeGreaterThan(0.5);
  });
});

test('video beside a bulk transfer in one session stays on time', () => {
  const { link, frames } = call({ seconds: 12, flows: [video({ source: [EVEN_VIDEO, 'greedy'] })] });
  expect(link.utilization).toBeGreaterThan(0.95);
  expect(frames.delayMs.p95).toBeLessThan(70);
});
