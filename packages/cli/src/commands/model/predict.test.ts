import { mean } from '@paceline/core';
import { simulate } from '@paceline/sim';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { predictWithFec } from './fec.js';
import { pathFromOptions } from './from-options.js';
import { predict } from './predict.js';

const usual = { rtt: '80ms', rate: '3Mbps', loss: '0' };
const predictFor = (options) => predict(pathFromOptions({ ...usual, ...options }), 20);

function run(path, flow = {}, duration = '220s') {
  return simulate({
    duration,
    warmup: 'size' in flow ? '0s' : '20s',
    covInterval: `${3 * path.baseRttMs}ms`,
    link: {
      bitrate: `${path.linkBitrate}bps`,
      delay: `${path.baseRttMs / 2}ms`,
      queue: { packets: Math.round(path.queuePackets) },
      loss: { rate: path.lossRate, burst: path.meanBurstPackets },
    },
    flows: [{ tcp: 'sack', count: path.flows, packetBytes: 1200, delayedAcks: path.packetsPerAck === 2, ...flow }],
  });
}

const error = (predicted, measured) => Math.abs(measured / predicted - 1);

describe('the rate on a path', () => {
  it.each([
    { rate: '10Mbps', loss: '1%' },
    { rate: '10Mbps', loss: '1%', burst: '2' },
    { rate: '10Mbps', loss: '5%' },
    { rate: '10Mbps', loss: '0.5%', rtt: '200ms', delayedAcks: true },
    { loss: '0.3%' },
    { loss: '0.1%', queue: '3' },
    { queue: '3' },
    { flows: 2 },
    { rate: '5Mbps', flows: 4, queue: '5' },
  ])("follows the simulator's TCP in mean and variation at %o", (options) => {
    const { path, rate } = predictFor(options);
    const { flows } = run(path);
    expect(error(rate.meanBitrate, mean(flows.map((flow) => flow.throughputBitrate)))).toBeLessThan(0.15);
    expect(error(rate.deviationBitrate / rate.meanBitrate, mean(flows.map((flow) => flow.sendCov)))).toBeLessThan(0.3);
  });
});

describe('the safe slow-start threshold', () => {
  it.each([{ queue: '20' }, { queue: '20', delayedAcks: true }, { queue: '150' }])(
    'loses nothing, where half as much again does, at %o',
    (options) => {
      const { path, slowStart } = predictFor({ rate: '10Mbps', ...options });
      const lost = (packets) => {
        const flow = { slowStartThresholdPackets: packets, maxWindowPackets: Math.floor(packets), size: '2MB' };
        return run(path, flow, '5s').flows[0].packetsLost;
      };
      expect(lost(slowStart.safeThresholdPackets)).toBe(0);
      expect(lost(1.5 * slowStart.safeThresholdPackets)).toBeGreaterThan(0);
    },
  );
});

describe('the best FEC', () => {
  it.each([{ loss: '0.3%' }, { loss: '1%', burst: '2' }, { loss: '10%', flows: 3 }, { loss: '0.01%' }, { loss: '0' }])(
    'beats every other code at %o',
    (options) => {
      const { path, fec } = predictFor(options);
      const rates = Array.from({ length: 20 }, (_, repair) => predictWithFec(path, 20, repair).bitrate);
      expect(fec.repairPackets).toBe(rates.indexOf(Math.max(...rates)));
    },
  );
});

it('gives finite figures within the link at the ends of every range', () => {
  const corners = fc.record({
    rtt: fc.constantFrom('10us', '50ms', '120s'),
    rate: fc.constantFrom('1kbps', '10Mbps', '1000Gbps'),
    loss: fc.constantFrom('0', '1e-12', '1%', '0.99'),
    burst: fc.constantFrom(undefined, '100', '1000000'),
    queue: fc.constantFrom(undefined, '1', '1000000'),
    flows: fc.constantFrom(1, 10_000),
    packetBytes: fc.constantFrom(40, 65_535),
  });
  for (const options of fc.sample(corners, { seed: 1, numRuns: 40 })) {
    const { path, rate, slowStart, fec } = predictFor(options);
    const figures = Object.entries({ ...rate, ...slowStart, ...fec });
    const wrong = figures.filter(([, value]) => !(Number.isFinite(value) && value >= 0));
    expect({ options, wrong }).toEqual({ options, wrong: [] });
    expect(Math.max(rate.meanBitrate, fec.bitrate) * path.flows).toBeLessThan(path.linkBitrate * (1 + 1e-9));
  }
});
