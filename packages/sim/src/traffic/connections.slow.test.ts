import { expect, it } from 'vitest';
import { simulate } from '../index.js';

const video = (quic, more = {}) => ({
  controller: 'glide',
  source: { type: 'video', keyFrameRatio: 1 },
  quic,
  ...more,
});

/** The mean over seeds of each flow's throughput. */
function throughputs(scenario, seeds) {
  const runs = seeds.map((seed) => simulate({ ...scenario, seed }).flows);
  return runs[0].map((_, flow) => runs.reduce((sum, flows) => sum + flows[flow].throughputBitrate, 0) / seeds.length);
}

const far = { duration: '25s', warmup: '10s', link: { bitrate: '2.5Mbps', delay: '100ms', loss: '1%' } };

it("carries more with Chromium's window than with the RFC's, and much more again when it spreads", () => {
  const rateOf = (quic) => throughputs({ ...far, flows: [video(quic)] }, [1, 2])[0];
  const [cubic, chromium, spread] = ['cubic', 'chromium', { window: 'chromium', spread: true }].map(rateOf);
  expect(chromium).toBeGreaterThan(1.3 * cubic);
  expect(spread).toBeGreaterThan(1.4 * chromium);
});

it.each([
  ['20ms', '0s', '5s'],
  ['20ms', '5s', '0s'],
  ['75ms', '0s', '5s'],
])('leaves TCP its share when it may spread: %s each way, video from %s, TCP from %s', (delay, videoStart, start) => {
  const link = { bitrate: '3Mbps', delay, queue: { time: '150ms' } };
  const tcpShare = (spread) => {
    const flows = [video({ window: 'cubic', spread }, { start: videoStart }), { tcp: 'cubic', start }];
    const [videoBitrate, tcpBitrate] = throughputs({ duration: '60s', warmup: '15s', link, flows }, [1, 2, 3, 4]);
    return tcpBitrate / (videoBitrate + tcpBitrate);
  };
  // A mean of four runs still moves by several points. What TCP has beyond half is not its share.
  expect(tcpShare(true)).toBeGreaterThan(Math.min(tcpShare(false) - 0.1, 0.5));
});

it.each([
  { bitrate: '2.5Mbps', delay: '100ms', loss: '1%' },
  { bitrate: '2.5Mbps', delay: '20ms', loss: { rate: '5%', burst: 4 } },
  { bitrate: '1.8Mbps', delay: '25ms', loss: '8%' },
])("a server that spreads loses little to quiche's windows on %j", (link) => {
  const rateOf = (quic) =>
    throughputs({ duration: '30s', warmup: '12s', link, flows: [video(quic, { repair: 'auto' })] }, [1, 2, 3])[0];
  expect(rateOf({ window: 'quiche', spread: true })).toBeGreaterThan(0.93 * rateOf(undefined));
});
