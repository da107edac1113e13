import { tear, tearReceiver } from 'paceline';
import { simulate } from 'paceline/sim';
import { describe, expect, test } from 'vitest';

const LINK = { bitrate: '2Mbps', delay: '20ms', queue: { time: '100ms' } };

function run(controller, link = {}, flow = {}, ...rivals) {
  const flows = [{ controller, ...flow }, ...rivals];
  const result = simulate({ duration: '30s', warmup: '10s', link: { ...LINK, ...link }, flows });
  return { ...result, flow: result.flows[0] };
}

describe.each(['loss', 'delay'])('on %s', (signal) => {
  test('carries the same at either end, and sends back under half as much from the receiver', () => {
    const [peer, local] = [true, false].map((receiverHalf) => run(tear({ signal }), {}, { receiverHalf }).flow);
    expect([peer.receiverHalf, local.receiverHalf]).toEqual(['peer', 'local']);
    expect(peer.throughputBitrate).toBeGreaterThan(1.5e6);
    expect(peer.throughputBitrate / local.throughputBitrate).toBeCloseTo(1, 1);
    expect(peer.feedbackBytes).toBeLessThan(local.feedbackBytes / 2);
  });

  test('fills 70% of a link with video', () => {
    const { link, flow } = run(tear({ signal }), {}, { source: 'video' });
    expect(link.utilization).toBeGreaterThan(0.7);
    expect(flow.frames.delayMs.p95).toBeLessThan(250);
  });

  test('heeds congestion again after an outage', () => {
    const { flow } = run(tear({ signal }), { outages: [{ at: '5s', duration: '3s' }] }, { source: 'video' });
    expect(flow.throughputBitrate).toBeGreaterThan(1.2e6);
    expect(flow.lossRate).toBeLessThan(0.03);
  });

  test.each([
    ['a policer', { bitrate: '20Mbps', policer: { bitrate: '2Mbps', burst: '10kB' } }],
    ['a queue of two packets', { delay: '50ms', queue: { packets: 2 } }],
  ])('slows down for %s', (_, link) => {
    const { flow } = run(tear({ signal }), link);
    expect(flow.throughputBitrate).toBeGreaterThan(1.5e6);
    expect(flow.lossRate).toBeLessThan(0.08);
  });
});

test.each([
  ['20 ms', '2Mbps', 10, '30s'],
  ['600 ms', '200kbps', 300, '300s'],
])(
  'on delay, the default thresholds keep a deep queue short on a %s path with 2% loss',
  (_, bitrate, delayMs, duration) => {
    const { link } = simulate({
      duration,
      warmup: '10s',
      link: { bitrate, delay: `${delayMs}ms`, queue: { time: `${100 * delayMs}ms` }, loss: '2%' },
      flows: [{ controller: tear({ signal: 'delay' }), startBitrate: '50kbps' }],
    });
    expect(link.utilization).toBeGreaterThan(0.7);
    expect(link.meanQueueDelayMs).toBeLessThan(3 * delayMs);
  },
);

test('on delay, it does not starve TCP in a queue too short to reach R2', () => {
  const { flows } = run(tear({ signal: 'delay' }), { queue: { time: '35ms' } }, {}, { tcp: 'sack', sendJitter: '5ms' });
  expect(flows[1].throughputBitrate).toBeGreaterThan(0.6e6);
});

test('beside four TCP flows, its rate has under half of their CoV', () => {
  const { flows } = simulate({
    duration: '400s',
    warmup: '50s',
    link: { bitrate: '280kbps', delay: '100ms', queue: { packets: 23 } },
    flows: [
      { controller: tear(), packetBytes: 576, startBitrate: '40kbps' },
      { tcp: 'sack', count: 4, packetBytes: 576, sendJitter: '16ms' },
    ],
  });
  const [own, ...rivals] = flows.map(({ sendCov }) => sendCov);
  expect(own).toBeLessThan(rivals.reduce((sum, cov) => sum + cov) / rivals.length / 2);
});

test('a receiver that inflates its reports gets no more than twice the link', () => {
  const honest = tear();
  const create = (start) => ({ onPacket() {}, report: () => [3e38, start.bitrate, 1, 1] });
  const controller = { ...honest, receiver: { ...honest.receiver, half: { name: tearReceiver.name, create } } };
  const { flow } = run(controller);
  expect(flow.figures.reportedBitrate).toBeGreaterThan(1e38);
  expect(flow.sendBitrate).toBeLessThan(2.1 * 2e6);
  expect(flow.meanTargetBitrate).toBeLessThan(2.1 * 2e6);
});
