import { cubic, reno, tfrc, tfwc } from 'paceline';
import { checkController, simulate } from 'paceline/sim';
import { describe, expect, test } from 'vitest';

const PACKET_BYTES = 1000;
const RTT_MS = 50;

/** RFC 5348 §3.1, written out so that the controllers are not judged by their own code. */
function equationBitrate(p) {
  const rtt = RTT_MS / 1000;
  return (8 * PACKET_BYTES) / (rtt * Math.sqrt((2 * p) / 3) + 12 * rtt * Math.sqrt((3 * p) / 8) * p * (1 + 32 * p * p));
}

/** One flow on a link that it cannot fill. */
function underLoss(loss, flow, seconds) {
  return simulate({
    duration: `${seconds}s`,
    warmup: `${seconds / 5}s`,
    link: { bitrate: '30Mbps', delay: `${RTT_MS / 2}ms`, queue: { packets: 100 }, loss },
    flows: [{ packetBytes: PACKET_BYTES, ...flow }],
  }).flows[0];
}

test.each(Object.entries({ tfrc, tfwc, reno, cubic }))('%s passes the test kit', (_, make) => {
  expect(checkController(make()).failures).toEqual([]);
});

describe.each(['tfrc', 'tfwc'])('%s', (controller) => {
  describe.each(['greedy', 'video'])('with a %s source', (source) => {
    test.each([0.001, 0.005, 0.02])('is within a quarter of the equation at a loss rate of %f', (p) => {
      const { throughputBitrate } = underLoss(p, { controller, source }, 50);
      expect(Math.abs(throughputBitrate / equationBitrate(p) - 1)).toBeLessThan(0.25);
    });
  });

  test.each([100, 20, 10])('finds an average interval of %i when the link loses one packet in as many', (every) => {
    const { figures } = underLoss({ every }, { controller }, 15);
    expect(figures.averageLossInterval / every).toBeCloseTo(1, 1);
  });
});

test('TFRC-SP keeps an audio stream whole at a loss rate where TFRC gives it up', () => {
  const [small, plain] = [true, false].map((smallPackets) => {
    const source = { type: 'audio', bitrate: '64kbps', interval: '20ms' };
    return underLoss(0.12, { controller: tfrc({ smallPackets }), source }, 60).audioFrames.onTimeShare;
  });
  expect(small).toBeGreaterThan(0.8);
  expect(plain).toBeLessThan(0.65);
});

test('TFWC fills 10 Mbit/s with 100 kbit/s back', () => {
  const { link } = simulate({
    duration: '12s',
    warmup: '4s',
    link: { bitrate: '10Mbps', delay: '25ms', queue: { time: '50ms' }, reverse: { bitrate: '100kbps' } },
    flows: [{ controller: 'tfwc' }],
  });
  expect(link.utilization).toBeGreaterThan(0.8);
});

test.each([
  ['reno', 'sack'],
  ['cubic', 'cubic'],
])('%s shares a link evenly with %s TCP', (controller, tcp) => {
  const each = { count: 2, packetBytes: PACKET_BYTES };
  const { tcpShare } = simulate({
    duration: '40s',
    warmup: '10s',
    link: { bitrate: '4Mbps', delay: '40ms', queue: { type: 'red', packets: 60 } },
    flows: [
      { controller, ...each },
      { tcp, ...each },
    ],
  });
  expect(Math.abs(tcpShare - 0.5)).toBeLessThan(0.1);
});

test.each(['tfrc', 'tfwc', 'reno', 'cubic'])('%s steers an encoder to the rate of a changing link', (controller) => {
  const changes = [
    { at: '10s', bitrate: '1Mbps' },
    { at: '20s', bitrate: '3Mbps' },
  ];
  const { series } = simulate({
    duration: '30s',
    series: '1s',
    link: { bitrate: '3Mbps', delay: '20ms', queue: { time: '100ms' }, changes },
    flows: [{ controller, source: { type: 'video', deadline: '1s' } }],
  }).flows[0];
  for (const [endSecond, bitrate] of [
    [10, 3e6],
    [20, 1e6],
    [30, 3e6],
  ]) {
    const settled = (values) => values.slice(endSecond - 5, endSecond).reduce((sum, value) => sum + value) / 5;
    expect(settled(series.targetBitrate) / bitrate).toBeGreaterThan(0.7);
    expect(settled(series.targetBitrate) / bitrate).toBeLessThan(1.05);
    expect(settled(series.frameDelayMs)).toBeLessThan(300);
  }
});
