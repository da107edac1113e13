import { glide } from 'paceline';
import { builtInLinks, checkController } from 'paceline/sim';
import { describe, expect, test } from 'vitest';
import { between, call, LINK_BITRATE, mean, ONE_WAY_MS, video } from './support/glide-call.js';

test('glide passes the conformance kit', () => {
  expect(checkController(glide()).failures).toEqual([]);
});

describe('on a steady link', () => {
  test.each([
    ['an even encoder', video(), 0.96],
    ['a noisy encoder', video({ source: 'video' }), 0.83],
    ['a greedy source', video({ source: 'greedy' }), 0.96],
  ])('%s finds the rate within 2 s and then holds it', (_, flow, leastUse) => {
    const { link, series, flow: result } = call({ seconds: 20, flows: [flow] });
    expect(series.targetBitrate[0]).toBeLessThan(400e3);
    expect(Math.max(...between(series.targetBitrate, 0, 2))).toBeGreaterThan(0.9 * LINK_BITRATE);
    expect(result.targetCov).toBeLessThan(0.03);
    expect(link.utilization).toBeGreaterThan(leastUse);
    expect(link.queueDelayMs.p95).toBeLessThan(25);
  });

  test.each(['newreno', 'cubic'] as const)('QUIC with %s underneath costs neither rate nor delay', (quic) => {
    const { link, frames } = call({ seconds: 20, flows: [video({ source: 'video', quic })] });
    expect(link.utilization).toBeGreaterThan(0.8);
    expect(frames.delayMs.p95).toBeLessThan(ONE_WAY_MS + 60);
  });
});

describe('with an ideal encoder', () => {
  const changes = [
    { at: '40s', bitrate: '2.5Mbps' },
    { at: '60s', bitrate: '600kbps' },
    { at: '80s', bitrate: '1Mbps' },
  ];

  test.each([
    ['steps in capacity', { bitrate: '1Mbps', delay: '50ms', changes }, 100, 0.89, 0.015],
    ['a steady link', {}, 40, 0.915, 0.005],
    ['15 ms of jitter', { jitter: { max: '15ms', distribution: 'uniform', reorder: true } }, 40, 0.91, 0.005],
    ['a 20 ms queue', { queue: { time: '20ms' } }, 40, 0.9, 0.03],
  ] as const)('video is on time with %s', (_, link, seconds, leastOnTime, mostMissed) => {
    const result = call({ seconds, warmupSeconds: 0, link });
    expect(result.frames.onTimeBitrate / result.link.capacityBitrate).toBeGreaterThan(leastOnTime);
    expect(1 - result.frames.onTimeShare).toBeLessThan(mostMissed);
  });

  test.each([
    ['1%', 0.01, 0.9],
    ['5%', 0.05, 0.84],
    ['3% in bursts', { rate: 0.03, burst: 5 }, 0.86],
  ])('loss by chance is not taken for congestion: %s', (_, loss, leastShare) => {
    const { flow, link } = call({ seconds: 20, warmupSeconds: 0, link: { loss } });
    expect(flow.throughputBitrate).toBeGreaterThan(leastShare * LINK_BITRATE);
    expect(link.dropRate).toBe(0);
    expect(link.queueDelayMs.p95).toBeLessThan(30);
  });

  test('on a link like LTE it delivers more on time than any fixed rate, and misses few frames', () => {
    const onLte = (flow) => call({ seconds: 40, warmupSeconds: 0, link: builtInLinks.lte.link, flows: [flow] }).frames;
    const frames = onLte(video());
    for (const rate of ['1Mbps', '3Mbps', '6Mbps']) {
      const fixed = onLte(video({ minBitrate: rate, startBitrate: rate, maxBitrate: rate }));
      expect(frames.onTimeBitrate).toBeGreaterThan(1.3 * fixed.onTimeBitrate);
    }
    expect(frames.onTimeShare).toBeGreaterThan(0.93);
  });
});

describe('on a path that misbehaves', () => {
  const uniform = (max, reorder = false) => ({ max, distribution: 'uniform', reorder }) as const;

  test.each([
    ['a twentieth of the packets 50 ms late', { reorder: { rate: 0.05, delay: '50ms' } }],
    ['all packets shuffled over 50 ms', { jitter: uniform('50ms', true) }],
    ["RFC 8867's 30 ms of jitter", { jitter: '30ms' }],
    ['packets that arrive together every 20 ms', { aggregation: '20ms' }],
    ['a fifth of the feedback lost', { reverse: { loss: 0.2 } }],
    ['feedback late by up to 100 ms', { reverse: { jitter: uniform('100ms') } }],
    ['feedback 150 ms later from some time on', { reverse: { changes: [{ at: '8s', delay: '170ms' }] } }],
    ['CoDel', { queue: { type: 'codel' } }],
  ] as const)('it keeps its rate and its frames with %s', (_, link) => {
    const { flow, frames } = call({ seconds: 20, link });
    expect(flow.throughputBitrate).toBeGreaterThan(0.8 * LINK_BITRATE);
    expect(frames.onTimeShare).toBeGreaterThan(0.97);
  });

  test.each([video(), video({ source: 'video' })])(
    '50 ms of uniform jitter leaves three quarters of the link in use',
    (flow) => {
      expect(call({ seconds: 30, link: { jitter: uniform('50ms') }, flows: [flow] }).link.utilization).toBeGreaterThan(
        0.75,
      );
    },
  );

  test.each([
    ['2.5Mbps', '10ms', '430ms'],
    ['5Mbps', '8ms', '270ms'],
  ])('on %s, a host that pauses for %s every %s does not make it fill the link', (bitrate, duration, every) => {
    const flows = [video({ source: 'call', receiverHost: { busy: [{ at: '1s', duration, every }] } })];
    const { link } = call({ seconds: 30, warmupSeconds: 8, link: { bitrate }, flows });
    expect(link.utilization).toBeGreaterThan(0.88);
    expect(link.queueDelayMs.p95).toBeLessThan(27);
  });

  test('a jittery link that keeps its pace between stalls is used for over 63%', () => {
    const handovers = [{ at: '5s', duration: '120ms', every: '6s' }];
    const link = { bitrate: '3Mbps', delay: '10ms', jitter: '30ms', aggregation: '5ms', handovers };
    const result = call({ seconds: 40, warmupSeconds: 12, link, flows: [video({ source: 'call' })] });
    expect(result.link.utilization).toBeGreaterThan(0.63);
    expect(result.frames.onTimeShare).toBeGreaterThan(0.98);
  });

  test('a receiver that stalls for 200 ms costs a moment', () => {
    const flows = [video({ receiverStalls: [{ at: '6s', duration: '200ms' }] })];
    const { series, frames } = call({ seconds: 12, flows });
    expect(mean(series.throughputBitrate, 7, 8)).toBeGreaterThan(0.9 * LINK_BITRATE);
    expect(frames.captured - frames.onTime).toBeLessThanOrEqual(6);
  });

  test.each(['10kB', '64kB'])('it finds the rate of a policer with a bucket of %s', (burst) => {
    const { flow, frames } = call({ seconds: 30, link: { bitrate: '50Mbps', policer: { bitrate: '2Mbps', burst } } });
    expect(flow.throughputBitrate).toBeGreaterThan(0.85 * 2e6);
    expect(flow.lossRate).toBeLessThan(0.02);
    expect(frames.onTimeShare).toBeGreaterThan(0.9);
  });

  test.each([0.5e6, 1e6, 3e6])('a noisy encoder settles under a policer of %d bit/s', (bitrate) => {
    const link = { bitrate: '50Mbps', policer: { bitrate: `${bitrate}bps`, burst: '10kB' } };
    const { flow } = call({ seconds: 50, warmupSeconds: 20, link, flows: [video({ source: 'video' })] });
    expect(flow.throughputBitrate).toBeGreaterThan(0.85 * bitrate);
    expect(flow.lossRate).toBeLessThan(0.03);
  });

  test('a route that is 80 ms longer is learnt within 3 s, and adds no queue', () => {
    const { series, link } = call({ seconds: 20, link: { changes: [{ at: '8s', delay: '100ms' }] } });
    expect(mean(series.throughputBitrate, 11, 12)).toBeGreaterThan(0.8 * LINK_BITRATE);
    expect(mean(series.throughputBitrate, 15, 20)).toBeGreaterThan(0.95 * LINK_BITRATE);
    expect(link.queueDelayMs.p95).toBeLessThan(25);
  });

  test.each([
    ['loses', 'outages'],
    ['holds', 'handovers'],
  ])('while a link %s every packet for 5 s, sending all but stops, and is back 2 s later', (_, kind) => {
    const { series } = call({ seconds: 16, link: { [kind]: [{ at: '8s', duration: '5s' }] } });
    expect(mean(series.sendBitrate, 8.5, 13)).toBeLessThan(10e3);
    expect(mean(series.targetBitrate, 8.5, 13)).toBe(150e3);
    expect(mean(series.throughputBitrate, 14.5, 15)).toBeGreaterThan(0.8 * mean(series.throughputBitrate, 5, 8));
  });
});
