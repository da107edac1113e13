// GCC, SCReAM and NADA in real sessions, with video.
import { gcc, nada, scream } from 'paceline';
import { simulate } from 'paceline/sim';
import { describe, expect, test } from 'vitest';

const LINK = { bitrate: '2Mbps', delay: '20ms', queue: { time: '300ms' } };

const call = (controller, link = {}) =>
  simulate({
    duration: '50s',
    warmup: '30s',
    link: { ...LINK, ...link },
    flows: [{ controller, source: 'video' }],
  }).flows[0];

describe.each([gcc(), scream(), nada()])('$name', (controller) => {
  test('uses a steady link and keeps its deep queue short, whatever the clocks do', () => {
    const { throughputBitrate, queueDelayMs } = call(controller, { clock: { offset: '-5h', drift: '100ppm' } });
    expect(throughputBitrate).toBeGreaterThan(1.4e6);
    expect(queueDelayMs.p95).toBeLessThan(60);
  });

  test('follows a link that falls to a quarter', () => {
    const { throughputBitrate, queueDelayMs } = call(controller, { changes: [{ at: '20s', bitrate: '500kbps' }] });
    expect(throughputBitrate).toBeGreaterThan(250e3);
    expect(queueDelayMs.p50).toBeLessThan(100);
  });
});

test('of the three, only GCC keeps its rate at 4% random loss', () => {
  const [withGcc, ...others] = [gcc(), scream(), nada()].map(
    (each) => call(each, { bitrate: '5Mbps', loss: '4%' }).throughputBitrate,
  );
  expect(withGcc).toBeGreaterThan(3e6);
  expect(Math.max(...others)).toBeLessThan(2e6);
});
