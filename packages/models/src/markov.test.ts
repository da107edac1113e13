import { describe, expect, it } from 'vitest';
import { rateBoundsUnderLimit, rateUnderMarkovArrivals, rateUnderMarkovPath } from './index.js';
import {
  expectMoments,
  expectWithin,
  exponential,
  FluidFlow,
  runArrivals,
  runIntervals,
  seeded,
} from './testing/fluid.js';

describe('rateUnderMarkovPath', () => {
  const steps = {
    exponential: { draw: (random) => exponential(random, 2), shape: {} },
    fixed: { draw: () => 2, shape: { stepVariance: 0 } },
    uniform: { draw: (random) => 4 * random(), shape: { stepVariance: 1 / 3, stepSkewness: 0 } },
  };

  it.each([
    ['exponential', { goodToBad: 0.2, badToGood: 0.2 }],
    ['fixed', { goodToBad: 0.1, badToGood: 0.6, lossWhenGood: 0.05, lossWhenBad: 0.8, packetsPerAck: 2 }],
    ['uniform', { goodToBad: 0.9, badToGood: 0.3, lossWhenGood: 0.2, decrease: 0.7 }],
  ])('matches the fluid model with %s steps and %o', (kind, chain) => {
    const path = { rttMs: 200, meanStepMs: 2000, lossWhenGood: 0, lossWhenBad: 1, ...chain };
    const random = seeded(1);
    const fluid = new FluidFlow(path);
    for (let step = 0, bad = false; step < 500_000; step++) {
      if (random() < (bad ? path.lossWhenBad : path.lossWhenGood)) fluid.lose();
      if (random() < (bad ? path.badToGood : path.goodToBad)) bad = !bad;
      fluid.grow(steps[kind].draw(random));
    }
    expectMoments(rateUnderMarkovPath({ ...path, ...steps[kind].shape }), fluid);
  });

  it.each([0.9, 0.5, 0.1, 1e-12])('is eq. 4.14 when the state changes with chance %d', (change) => {
    const [gain, badShare] = [5, 0.5];
    const reference = (2 * gain) / badShare;
    const model = rateUnderMarkovPath({ rttMs: 1000, meanStepMs: 5000, goodToBad: change, badToGood: change });
    expectWithin(model.meanPacketsPerSecond, reference + gain * (1 - badShare) * (1 / change - 1 / badShare), 1e-12);
  });
});

const threeStates = {
  quietMovesPerSecond: [
    [-0.9, 0.5, 0.1],
    [0, -3, 1],
    [2, 0, -8],
  ],
  lossMovesPerSecond: [
    [0.2, 0, 0.1],
    [1, 1, 0],
    [0, 1, 5],
  ],
};

describe('rateUnderMarkovArrivals', () => {
  it.each([{ rttMs: 100 }, { rttMs: 300, packetsPerAck: 2, decrease: 0.8 }])(
    'matches the fluid model at %o',
    (flow) => {
      expectMoments(rateUnderMarkovArrivals({ ...flow, ...threeStates }), runArrivals({ ...flow, ...threeStates }));
    },
  );

  it.each([0.3, 1e-12])('agrees with the Markov path whose state changes with chance %d', (change) => {
    const path = rateUnderMarkovPath({ rttMs: 100, meanStepMs: 1000, goodToBad: change, badToGood: 2 * change });
    const arrivals = rateUnderMarkovArrivals({
      rttMs: 100,
      quietMovesPerSecond: [
        [0, change],
        [0, 0],
      ],
      lossMovesPerSecond: [
        [0, 0],
        [2 * change, 1 - 2 * change],
      ],
    });
    expectWithin(arrivals.meanPacketsPerSecond, path.meanPacketsPerSecond, 1e-10);
    expectWithin(arrivals.secondMoment, path.secondMoment, 1e-10);
  });

  // biome-ignore format: a matrix to a line
  it.each([
    [[[-2]], [[1]], /quietMovesPerSecond\[0\]\[0\] must be 0 or -1, got -2/],
    [[[0]], [[0]], /a rate above 0/],
    [[[0, 1]], [[1]], /quietMovesPerSecond\[0\] must be an array of 1, got an array of 2/],
    [[[0, 1], [0, 0]], [[1, 0], [0, 1]], /from every state to every other/],
    [[[0, -1], [1, 0]], [[1, 0], [0, 1]], /quietMovesPerSecond\[0\]\[1\]/],
  ])('refuses C = %j, D = %j', (quietMovesPerSecond, lossMovesPerSecond, message) => {
    expect(() => rateUnderMarkovArrivals({ rttMs: 100, quietMovesPerSecond, lossMovesPerSecond })).toThrow(message);
  });
});

describe('rateBoundsUnderLimit', () => {
  function expectBounds(flow, losses, fluid) {
    const model = rateBoundsUnderLimit({ ...flow, ...losses });
    const measured = rateBoundsUnderLimit({ ...flow, lossTimesMs: fluid.lossTimesMs });
    expect(measured.lowerPacketsPerSecond).toBeLessThan(fluid.moment(1));
    expect(measured.upperPacketsPerSecond).toBeGreaterThan(fluid.moment(1));
    expectWithin(model.lowerPacketsPerSecond, measured.lowerPacketsPerSecond, 0.02);
    expectWithin(model.upperPacketsPerSecond, measured.upperPacketsPerSecond, 0.02);
  }

  it.each([5, 20, 50])('holds the fluid model under Poisson losses and a limit of %d', (maxWindowPackets) => {
    const flow = { rttMs: 100, maxWindowPackets };
    const random = seeded(1);
    expectBounds(
      flow,
      { lossEventsPerSecond: 1 },
      runIntervals(flow, () => exponential(random, 1)),
    );
  });

  it('holds the fluid model under Markovian arrivals', () => {
    const flow = { rttMs: 100, maxWindowPackets: 30, decrease: 0.6 };
    expectBounds(flow, threeStates, runArrivals({ ...flow, ...threeStates }));
  });

  it('has eq. 5.20, with (1 − ν)², as its lower bound for evenly spaced losses, where that is exact', () => {
    const flow = { rttMs: 100, maxWindowPackets: 10 };
    const { lowerPacketsPerSecond } = rateBoundsUnderLimit({ ...flow, lossTimesMs: [0, 1000, 2000] });
    expect(lowerPacketsPerSecond).toBeCloseTo(100 - (100 ** 2 * 0.5 ** 2) / (2 * 100), 10);
    expectWithin(lowerPacketsPerSecond, runIntervals(flow, () => 1, 1000).moment(1), 0.001);
  });

  it.each([1e4, 1e15, Infinity])('closes on the unlimited rate at a limit of %d', (maxWindowPackets) => {
    const { meanPacketsPerSecond } = rateUnderMarkovArrivals({ rttMs: 100, ...threeStates });
    for (const bound of Object.values(rateBoundsUnderLimit({ rttMs: 100, maxWindowPackets, ...threeStates }))) {
      expectWithin(bound, meanPacketsPerSecond, 1e-10);
    }
  });

  it('takes exactly one kind of losses', () => {
    const flow = { rttMs: 100, maxWindowPackets: 10 };
    expect(() => rateBoundsUnderLimit(flow)).toThrow(/needs lossEventsPerSecond, lossTimesMs, or/);
    expect(() => rateBoundsUnderLimit({ ...flow, lossEventsPerSecond: 1, lossTimesMs: [0, 1, 2] })).toThrow(
      /with lossTimesMs has no option "lossEventsPerSecond"/,
    );
  });
});
