import { builtInScenarios, simulate } from 'paceline/sim';
import { describe, expect, test } from 'vitest';
import { between, call, EVEN_VIDEO, mean, video } from './support/glide-call.js';

describe('against Reno', () => {
  const BITRATE = 4e6;

  test.each([
    ['100ms', '0s', '5s'],
    ['300ms', '0s', '5s'],
    ['100ms', '5s', '0s'],
    ['300ms', '5s', '0s'],
  ])(
    'in a queue of %s, from %s with Reno from %s, each gets a share and low delay returns',
    (time, start, renoStart) => {
      const { flows, link, series } = call({
        seconds: 85,
        link: { bitrate: `${BITRATE}bps`, queue: { time } },
        flows: [video({ start }), { tcp: 'sack', start: renoStart, stop: '70s' }],
      });
      for (const flow of flows) expect(mean(flow.series!.throughputBitrate, 5, 70)).toBeGreaterThan(0.35 * BITRATE);
      expect(Math.max(...between(link.series!.queueDelayMs, 80, 85))).toBeLessThan(30);
      expect(mean(series.throughputBitrate, 80, 85)).toBeGreaterThan(0.9 * BITRATE);
    },
  );

  test.each([
    [4e6, '60ms'],
    [2e6, '60ms'],
    [2e6, '100ms'],
    [1e6, '60ms'],
    [1e6, '100ms'],
  ])('on %d bit/s with a queue of %s, neither starves', (bitrate, time) => {
    const link = { bitrate: `${bitrate}bps`, queue: { time } };
    const { flows } = call({ seconds: 60, warmupSeconds: 10, link, flows: [video(), { tcp: 'sack', start: '5s' }] });
    expect(flows[0]!.throughputBitrate).toBeGreaterThan(0.3 * bitrate);
    expect(flows[1]!.throughputBitrate).toBeGreaterThan(0.2 * bitrate);
  });

  test.each(['cubic', 'quiche'] as const)("a probe that TCP's start spoils caps no call over %s for good", (quic) => {
    const flows = [
      video({ source: { type: 'video', keyFrameRatio: 1 }, minBitrate: '30kbps', quic }),
      { tcp: 'cubic' as const },
    ];
    const link = { queue: { time: '100ms' } };
    // Single runs range from 5 to 40%, by when TCP is recognised.
    const bitrates = [1, 2, 3, 4, 5].map(
      (seed) => call({ seconds: 45, warmupSeconds: 20, link, flows, seed }).flow.throughputBitrate,
    );
    expect(bitrates.sort((a, b) => a - b)[2]).toBeGreaterThan(0.25 * 5e6);
  });

  test.each(['2300ms', '3600ms', '7500ms'])("a call that joins CUBIC's standing queue at %s gets a share", (start) => {
    const flows = [video({ source: 'video', minBitrate: '30kbps', start }), { tcp: 'cubic' as const }];
    const { flow } = call({ seconds: 60, warmupSeconds: 30, link: { queue: { time: '100ms' } }, flows });
    expect(flow.throughputBitrate).toBeGreaterThan(0.25 * 5e6);
  });

  test.each([
    [5e6, '100ms', '2ms'],
    [2e6, '100ms', '2ms'],
  ])("a call that sees only the peaks of CUBIC's queue gets a share: %d bit/s, %s, %s", (bitrate, time, delay) => {
    const link = { bitrate: `${bitrate}bps`, delay, queue: { time } };
    const bitrates = ['2s', '3s', '4s'].map((start) => {
      const flows = [video({ minBitrate: '30kbps', start }), { tcp: 'cubic' as const }];
      return call({ seconds: 50, warmupSeconds: 30, link, flows }).flow.throughputBitrate;
    });
    expect(bitrates.sort((a, b) => a - b)[1]).toBeGreaterThan(0.12 * bitrate);
  });

  test('two flows do not go on taking each other for TCP once it has left', () => {
    const { link } = call({ seconds: 45, flows: [video({ count: 2 }), { tcp: 'sack', stop: '30s' }] });
    expect(mean(link.series!.queueDelayMs, 20, 30)).toBeGreaterThan(100);
    expect(Math.max(...between(link.series!.queueDelayMs, 40, 45))).toBeLessThan(60);
  });
});

describe('among its own kind', () => {
  function expectFair({ jainIndex, link }) {
    expect(jainIndex).toBeGreaterThan(0.9);
    expect(link.queueDelayMs.p95).toBeLessThan(60);
    expect(link.utilization).toBeGreaterThan(0.9);
  }

  test.each([
    [2, 'even video', EVEN_VIDEO],
    [3, 'greedy data', 'greedy'],
    [4, 'noisy video', 'video'],
    [5, 'even video', EVEN_VIDEO],
  ] as const)('%i flows of %s that start 5 s apart share the link', (count, _, source) => {
    const flows = Array.from({ length: count }, (_, index) => video({ source, start: `${5007 * index}ms` }));
    expectFair(call({ seconds: 5 * count + 25, warmupSeconds: 5 * count + 5, flows }));
  });

  test.each([EVEN_VIDEO, 'video'] as const)('eight flows on 2 Mbit/s do not take each other for TCP', (source) => {
    const flows = Array.from({ length: 8 }, (_, index) =>
      video({ source, minBitrate: '30kbps', start: `${2007 * index}ms` }),
    );
    const { link, jainIndex } = call({ seconds: 50, warmupSeconds: 20, link: { bitrate: '2Mbps' }, flows });
    expect(link.queueDelayMs.p95).toBeLessThan(90);
    expect(jainIndex).toBeGreaterThan(0.85);
  });

  test.each(['rfc8867-5.4', 'rfc8867-5.5'])('the flows of %s share the link once all have started', (name) => {
    expectFair(simulate({ ...builtInScenarios[name], duration: '115s', warmup: '45s' }));
  });
});
