import { describe, expect, it } from 'vitest';
import { aimdPacketRate, lossIntervalStatistics, rateUnderLossTimes, rateUnderRandomLoss } from './index.js';
import { expectMoments, expectWithin, exponential, runIntervals, seeded } from './testing/fluid.js';

const flows = [{ rttMs: 100 }, { rttMs: 560, packetsPerAck: 2, decrease: 0.7 }];

/** Intervals of 0.2 s or 1.8 s that keep their length with this chance. */
function twoLengths(stay: number) {
  const random = seeded(2);
  let long = false;
  return () => {
    if (random() > stay) long = !long;
    return long ? 1.8 : 0.2;
  };
}
const twoLengthsStatistics = (stay: number) => ({
  intervalVariance: 0.64,
  intervalCovariances: Array.from({ length: 20 }, (_, lag) => 0.64 * (2 * stay - 1) ** (lag + 1)),
});

const processes = [
  ['evenly spaced', () => () => 2, {}],
  [
    'Poisson',
    () => {
      const random = seeded(1);
      return () => exponential(random, 2);
    },
    { intervalVariance: 1 },
  ],
  ['clustered', () => twoLengths(0.9), twoLengthsStatistics(0.9)],
  ['alternating', () => twoLengths(0.1), twoLengthsStatistics(0.1)],
] as const;

describe.each(flows)('against the fluid model at %o', (flow) => {
  it.each(processes)('predicts %s losses from their true statistics and from their times', (_, intervals, truth) => {
    const fluid = runIntervals(flow, intervals(), 20_000);
    const { lossEventRate, lossTimesMs } = fluid;
    const estimate = lossIntervalStatistics({ lossTimesMs });
    expectWithin(aimdPacketRate({ ...flow, lossEventRate, ...truth }), fluid.moment(1), 0.02);
    expectWithin(aimdPacketRate({ ...flow, lossEventRate, ...estimate }), fluid.moment(1), 0.002);
    expectMoments(rateUnderLossTimes({ ...flow, lossTimesMs }), fluid);
  });

  it('predicts losses that strike packets at random', () => {
    const random = seeded(3);
    const fluid = runIntervals(flow, ({ rate, slope }) => {
      const packets = exponential(random, 100);
      return (Math.sqrt(rate ** 2 + 2 * slope * packets) - rate) / slope;
    });
    expectMoments(rateUnderRandomLoss({ ...flow, lossEventRate: 0.01 }), fluid);
  });
});

describe('aimdPacketRate', () => {
  const path = { rttMs: 100, lossEventRate: 0.01 };

  it('is the classic formula by default', () => {
    expect(aimdPacketRate(path)).toBeCloseTo(100 * Math.sqrt(1.5), 10);
  });

  it('takes the first covariance to be at lag 1', () => {
    const rate = aimdPacketRate({ ...path, intervalVariance: 1, intervalCovariances: [0.4, -0.2] });
    expect(rate).toBeCloseTo(100 * Math.sqrt(1.5 + 0.5 + 0.2 - 0.05), 10);
  });

  it.each([
    [{ lossEventRate: 0 }, /lossEventRate must be a number above 0 and at most 1, got 0/],
    [{ decrease: 1 }, /decrease must be a number above 0 and below 1/],
    [{ intervalVariance: 0.1, intervalCovariances: [0, 0.2] }, /intervalCovariances\[1\].* from -0.1 to 0.1/],
    [{ intervalVariance: 9, intervalCovariances: [-2] }, /from -1 to 9/],
    [{ rtt: 100 }, /no option "rtt"; it takes rttMs/],
  ])('refuses %o', (change, message) => {
    expect(() => aimdPacketRate({ ...path, ...change })).toThrow(message);
  });
});

describe('lossIntervalStatistics', () => {
  it('divides by the mean interval squared, whatever the origin', () => {
    const lossTimesMs = [0, 100, 400, 500, 800].map((timeMs) => timeMs + 1.7e12);
    expect(lossIntervalStatistics({ lossTimesMs })).toEqual({
      intervalVariance: expect.closeTo(0.25),
      intervalCovariances: [expect.closeTo(-0.25), expect.closeTo(0.25)],
    });
  });

  it.each([
    [[0, 1], /array of 3 or more/],
    [[0, 5, 4], /lossTimesMs\[2\] must be no earlier than the one before, 5, got 4/],
    [[7, 7, 7], /not all be the same/],
    [[0, Number.NaN, 2], /lossTimesMs\[1\]/],
  ])('refuses %j', (lossTimesMs, message) => {
    expect(() => lossIntervalStatistics({ lossTimesMs })).toThrow(message);
  });
});
