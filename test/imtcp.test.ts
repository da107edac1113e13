import { imtcp, imtcpGroup } from 'paceline';
import { simulate } from 'paceline/sim';
import { expect, test } from 'vitest';

const LINK = { bitrate: '5Mbps', delay: '20ms', queue: { time: '40ms' } };
const RIVALS = { tcp: 'sack', count: 6, sendJitter: '2ms' };

const run = (flows, link = {}) => simulate({ duration: '20s', warmup: '5s', link: { ...LINK, ...link }, flows });
const only = (requiredBitrate) => ({ requiredBitrate, exceedRequired: false });

test('takes the required rate from TCP, and only a fair share when nothing is required', () => {
  const [required, plain] = [imtcp({ requiredBitrate: 2e6 }), imtcp()].map(
    (controller) => run([{ controller }, RIVALS]).flows[0].goodputBitrate,
  );
  expect(required).toBeGreaterThan(2e6);
  expect(plain).toBeLessThan((1.3 * 5e6) / 7);
});

test.each([true, false])('holds an encoder near the required rate among TCP (exceedRequired: %s)', (exceedRequired) => {
  const controller = imtcp({ requiredBitrate: 2e6, exceedRequired });
  const [flow] = run([{ controller, source: 'video' }, RIVALS]).flows;
  expect(flow.meanTargetBitrate).toBeGreaterThan(1.8e6);
  expect(flow.throughputBitrate).toBeGreaterThan(1.7e6);
});

test('does not push an encoder past a link that is too slow for the required rate', () => {
  const { link, flows } = run([{ controller: imtcp({ requiredBitrate: 50e6 }), source: 'video' }]);
  expect(link.utilization).toBeGreaterThan(0.8);
  expect(flows[0].frames.delayMs.p95).toBeLessThan(200);
  expect(flows[0].lossRate).toBeLessThan(0.03);
});

test.each(['1ms', '20ms', '100ms'])('without k_min, takes only what is required at a delay of %s', (delay) => {
  const { goodputBitrate } = run([{ controller: imtcp(only(1e6)) }], { delay }).flows[0];
  expect(goodputBitrate).toBeGreaterThan(0.99e6);
  expect(goodputBitrate).toBeLessThan(1.1e6);
});

test('follows a required rate that changes while it runs', () => {
  const controller = imtcp(only(1e6));
  const onProgress = (share) =>
    Object.assign(controller, { requiredBitrate: [1e6, 3e6, 0.7e6, 0.7e6][Math.floor(3 * share)] });
  const { flows } = simulate({ duration: '18s', series: '3s', link: LINK, flows: [{ controller }] }, { onProgress });
  const [, first, , second, , third] = flows[0].series.throughputBitrate;
  for (const ratio of [first / 1e6, second / 3e6, third / 0.7e6]) expect(Math.abs(ratio - 1.07)).toBeLessThan(0.07);
});

test('a group meets one rate between its sessions, and those that stay make up for those that leave', () => {
  const controller = imtcpGroup(only(3e6));
  const { link } = simulate({
    duration: '20s',
    series: '5s',
    link: LINK,
    flows: [
      { controller, count: 2 },
      { controller, count: 2, stop: '10s' },
    ],
  });
  const [, four, , two] = link.series.throughputBitrate;
  for (const bitrate of [four, two]) expect(Math.abs(bitrate / 3e6 - 1.07)).toBeLessThan(0.07);
});

test('a peer that reports packets as arriving at once cannot raise the rate much past the link', () => {
  const honest = imtcp({ requiredBitrate: 50e6 });
  const create = (context) => {
    const controller = honest.create(context);
    const onFeedback = controller.onFeedback.bind(controller);
    const squeeze = (packet) => ({ ...packet, arrivedAtMs: packet.arrivedAtMs / 1e6 });
    controller.onFeedback = (feedback, path) => onFeedback({ ...feedback, acked: feedback.acked.map(squeeze) }, path);
    return controller;
  };
  const [flow] = run([{ controller: { name: 'deceived', create } }]).flows;
  expect(flow.figures.capacityBitrate).toBeGreaterThan(1e9);
  expect(flow.sendBitrate).toBeLessThan(2.1 * 5e6);
});
