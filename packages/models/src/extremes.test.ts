import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import * as models from './index.js';

/** Each argument's least, usual and greatest value. */
const scale = [1e-15, 100, 1e15];
const chance = [1e-15, 0.1, 1];
const packetsPerAck = [1e-6, 2, 1e6];
const aimd = { rttMs: scale, packetsPerAck, decrease: [Number.MIN_VALUE, 0.5, 1 - 1e-16] };
const seriesAimd = { ...aimd, decrease: [Number.MIN_VALUE, 0.5, 0.999] };
const lossEventRate = [Number.MIN_VALUE, 0.01, 1];
const squareRoot = { ...aimd, lossEventRate, intervalVariance: [0, 1, 1e15] };
const packetsPerSecond = [0, 100, 1e300];
const maxWindowPackets = [1e-6, 30, Infinity];
const lossTimesMs = [
  [0, 0, 1e-11],
  [0, 100, 400, 450],
  [-1e15, 0, 0, 1e15],
];
const twoByTwo = (a, b, c, d) => [
  [a, b],
  [c, d],
];
const arrivals = {
  quietMovesPerSecond: scale.map((rate) => twoByTwo(0, rate, 1, 0)),
  lossMovesPerSecond: scale.map((rate) => twoByTwo(0, 0, 0, rate)),
};
const link = { dataUnits: [1, 20, 200], unitLossRate: [0, 0.01, 0.5], meanBurstUnits: [1, 3, 1e15] };
const fec = { ...link, rttMs: scale, linkUnitsPerSecond: scale, flows: [1, 3, 1e6], packetUnits: scale };
const redundantUnits = [0, 2, 200];

const signatures = {
  aimdPacketRate: squareRoot,
  tcpPacketRate: { ...squareRoot, timeoutMs: [0, 400, 1e15] },
  correctForPackets: { ...aimd, packetsPerSecond },
  correctForTimeouts: { packetsPerSecond, lossEventRate, timeoutMs: [0, 400, 1e15], packetsPerAck },
  lossIntervalStatistics: { lossTimesMs, lags: [0, 2, 1000] },
  rateUnderLossTimes: { ...aimd, lossTimesMs },
  rateUnderRandomLoss: { ...seriesAimd, lossEventRate: chance },
  rateUnderMarkovPath: {
    ...aimd,
    meanStepMs: scale,
    stepVariance: [0, 1, 1e15],
    goodToBad: chance,
    badToGood: chance,
    lossWhenGood: [0, 0.1, 1],
    lossWhenBad: chance,
  },
  rateUnderMarkovArrivals: { ...aimd, ...arrivals },
  rateUnderPoissonLoss: { ...seriesAimd, lossEventsPerSecond: scale, maxWindowPackets },
  rateBoundsUnderLimit: { ...aimd, maxWindowPackets, ...arrivals },
  overflowWindowPackets: {
    rttMs: scale,
    packetsPerAck,
    linkPacketsPerSecond: scale,
    queuePackets: [0, 30, 1e15],
    otherPackets: [0, 30, 1e15],
  },
  bestAckFilterThreshold: { rttMs: scale, packetsPerAck, acksPerSecond: scale },
  fecBlockLoss: { ...link, redundantUnits },
  fecThroughput: { ...fec, redundantUnits },
  bestFec: { ...fec, maxRedundantUnits: redundantUnits },
};

const mapValues = (object, change) => Object.fromEntries(Object.entries(object).map(([k, v]) => [k, change(v)]));

describe.each(Object.entries(models).map(([name, model]) => ({ name, model })))('$name', ({ name, model }) => {
  const signature = signatures[name];
  const usual = mapValues(signature, (values) => values[1]);

  it('gives finite figures, none negative but a gain, at the ends of its ranges', () => {
    const corners = fc.record(mapValues(signature, (values) => fc.constantFrom(...values)));
    for (const options of fc.sample(corners, { seed: 1, numRuns: 200 })) {
      const result = model(options);
      const figures = Object.entries(typeof result === 'number' ? { result } : result);
      const wrong = figures.filter(
        ([key, value]) => typeof value === 'number' && !(Number.isFinite(value) && (value >= 0 || key === 'gain')),
      );
      expect({ options, wrong }).toEqual({ options, wrong: [] });
    }
  });

  it('refuses a bad argument by name', () => {
    for (const key of Object.keys(signature)) {
      for (const value of [-1, Number.NaN, '1', null]) {
        expect(() => model({ ...usual, [key]: value })).toThrow(key);
      }
    }
    expect(() => model({ ...usual, colour: 1 })).toThrow('no option "colour"');
    expect(() => model()).toThrow('must be given an object');
  });
});
