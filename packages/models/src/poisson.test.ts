import { describe, expect, it } from 'vitest';
import { rateUnderPoissonLoss } from './index.js';
import { expectMoments, expectWithin, exponential, FluidFlow, pick, seeded } from './testing/fluid.js';

/** α and λ are both 1. */
const unit = { rttMs: 1000, lossEventsPerSecond: 1 };

describe('rateUnderPoissonLoss', () => {
  it.each([
    { maxWindowPackets: 22 },
    { maxWindowPackets: 5, packetsPerAck: 2 },
    { maxWindowPackets: 15, batchProbabilities: [0.5, 0.2, 0.3] },
    { maxWindowPackets: 200, decrease: 0.95 },
    { batchProbabilities: [0.3, 0, 0.7], decrease: 0.7 },
  ])('matches the fluid model at %o', (settings) => {
    const options = { rttMs: 200, lossEventsPerSecond: 0.5, batchProbabilities: [1], ...settings };
    const model = rateUnderPoissonLoss(options);
    const levels = [-1, -0.5, 0.25].map((z) => model.meanPacketsPerSecond + z * model.deviationPacketsPerSecond);
    const random = seeded(1);
    const fluid = new FluidFlow(options, levels);
    for (let event = 0; event < 200_000; event++) {
      fluid.grow(exponential(random, 2));
      fluid.lose(1 + pick(random, options.batchProbabilities));
    }

    expectMoments(model, fluid);
    expectWithin(model.moment(3), fluid.moment(3), 0.02);
    for (const [index, share] of fluid.sharesBelowLevels.entries()) {
      expectWithin(model.probabilityAtMost(levels[index]), share, 0.02);
    }
    if (settings.maxWindowPackets) expectWithin(model.limitProbability, fluid.secondsAtLimit / fluid.seconds, 0.02);
    else expect(model.limitProbability).toBe(0);
  });

  it.each([0.1, 3, 40])('has the P_M of eq. 6.36 at a limit of %d', (limit) => {
    const ratios = [1];
    for (let i = 1; i < 80; i++) ratios.push((ratios[i - 1] * 0.5) / (1 - 0.5 ** i));
    const weighted = (weight) => ratios.reduce((sum, ratio, i) => sum + ratio * weight(0.5 ** i), 0);
    const expected = weighted((power) => power) / (0.5 * weighted((power) => Math.exp(power * limit)));
    expectWithin(rateUnderPoissonLoss({ ...unit, maxWindowPackets: limit }).limitProbability, expected, 1e-12);
  });

  it('has the distribution of eq. 6.25 without a limit', () => {
    const ratios = [1];
    for (let i = 1; i < 20; i++) ratios.push((ratios[i - 1] * 0.5 ** i) / (0.5 ** i - 1));
    const series = (x) => ratios.reduce((sum, ratio, i) => sum + ratio * Math.exp(-x / 0.5 ** i), 0);
    const model = rateUnderPoissonLoss(unit);
    for (const x of [0, 0.1, 0.5, 1, 2, 5, 10, 100]) {
      expect(model.probabilityAtMost(x)).toBeCloseTo(1 - series(x) / series(0), 4);
    }
  });

  it.each([
    [0.5, 1e-6],
    [0.5, 4],
    [0.5, 1e9],
    [1e-9, 2],
    [0.99, 100],
    [0.9999, 1e4],
  ])('has a distribution that agrees with its mean and P_M at ν = %d and a limit of %d', (decrease, limit) => {
    const model = rateUnderPoissonLoss({ ...unit, decrease, maxWindowPackets: limit });
    const step = Math.min(limit, 20 * model.meanPacketsPerSecond) / 5000;
    let mean = 0;
    for (let i = 0.5; i < 5000; i++) mean += step * (1 - model.probabilityAtMost(i * step));
    expectWithin(mean, model.meanPacketsPerSecond, 1e-4);
    expect(1 - model.probabilityAtMost(limit * (1 - 1e-12))).toBeCloseTo(model.limitProbability, 4);
    expect(model.probabilityAtMost(limit)).toBe(1);
  });

  it('keeps high moments exact when losses are rare, where eq. 6.8 run forwards does not', () => {
    const model = rateUnderPoissonLoss({ ...unit, lossEventsPerSecond: 1e-9, maxWindowPackets: 2 });
    expectWithin(model.moment(10), 2 ** 10, 1e-8);
  });

  it('refuses batch probabilities that do not sum to 1', () => {
    expect(() => rateUnderPoissonLoss({ ...unit, batchProbabilities: [0.5, 0.4] })).toThrow(/sum.* be 1, got 0.9/);
  });
});
