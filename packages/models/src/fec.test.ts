import { describe, expect, it } from 'vitest';
import { bestFec, fecBlockLoss, fecThroughput } from './index.js';
import { expectWithin, runIntervals, seeded } from './testing/fluid.js';

/** Sends blocks back to back over Gilbert's channel, a run of units at a time. */
function measureBlockLoss({ dataUnits, redundantUnits, unitLossRate, meanBurstUnits = 1 / (1 - unitLossRate) }) {
  const random = seeded(1);
  const run = (mean) => Math.ceil(Math.log(random()) / Math.log(1 - 1 / mean));
  const blockUnits = dataUnits + redundantUnits;
  let [unit, block, lostInBlock, lostBlocks] = [0, 0, 0, 0];
  while (lostBlocks < 50_000) {
    unit += run((meanBurstUnits * (1 - unitLossRate)) / unitLossRate);
    for (const end = unit + run(meanBurstUnits); unit < end; unit++) {
      if (Math.floor(unit / blockUnits) > block) [block, lostInBlock] = [Math.floor(unit / blockUnits), 0];
      if (++lostInBlock === redundantUnits + 1) lostBlocks++;
    }
  }
  return lostBlocks / (block + 1);
}

describe('fecBlockLoss', () => {
  it.each([
    { dataUnits: 20, redundantUnits: 0, unitLossRate: 0.01 },
    { dataUnits: 10, redundantUnits: 2, unitLossRate: 0.08 },
    { dataUnits: 20, redundantUnits: 2, unitLossRate: 0.01, meanBurstUnits: 1.5 },
    { dataUnits: 20, redundantUnits: 4, unitLossRate: 0.05, meanBurstUnits: 8 },
  ])('matches a run of the channel at %o', (link) => {
    expectWithin(fecBlockLoss(link), measureBlockLoss(link), 0.02);
  });

  it('closes on eq. 9.7 when bursts are rare', () => {
    const loss = fecBlockLoss({ dataUnits: 20, redundantUnits: 3, unitLossRate: 1e-6, meanBurstUnits: 4 });
    expectWithin(loss, 0.75 ** 3 * 1e-6 * (0.25 * 20 + 0.75), 1e-4);
  });

  it('keeps its digits far into the tail, and in large blocks', () => {
    expectWithin(fecBlockLoss({ dataUnits: 2, redundantUnits: 9, unitLossRate: 1e-12 }), 11e-120, 1e-9);
    expectWithin(fecBlockLoss({ dataUnits: 1500, redundantUnits: 1499, unitLossRate: 0.5 }), 0.5, 1e-9);
  });

  it('refuses bursts too short for the loss rate', () => {
    expect(() => fecBlockLoss({ dataUnits: 5, redundantUnits: 1, unitLossRate: 0.75, meanBurstUnits: 2 })).toThrow(
      /meanBurstUnits, at a unitLossRate of 0.75, must be a number from 3/,
    );
  });
});

const satellite = { rttMs: 560, linkUnitsPerSecond: 3000, dataUnits: 10, unitLossRate: 0.01 };

describe('fecThroughput', () => {
  it.each([{ flows: 1 }, { flows: 3, meanBurstUnits: 2 }])(
    'matches fluid flows at %o, and so does its gain',
    (more) => {
      const measure = (redundantUnits) => {
        const packets = 1 / measureBlockLoss({ ...satellite, ...more, redundantUnits });
        const untilLoss = ({ rate, slope }) => (Math.sqrt(rate ** 2 + 2 * slope * packets) - rate) / slope;
        return more.flows * satellite.dataUnits * runIntervals(satellite, untilLoss, 1000).moment(1);
      };
      const [uncoded, coded] = [measure(0), measure(1)];
      const model = fecThroughput({ ...satellite, ...more, redundantUnits: 1 });
      expectWithin(model.unitsPerSecond, coded, 0.02);
      expectWithin(model.gain, (coded - uncoded) / (coded / 10), 0.02);
    },
  );

  it('leaves a clean link the share that the code does not take, at a loss', () => {
    const model = fecThroughput({ ...satellite, unitLossRate: 0, redundantUnits: 5 });
    expect(model).toEqual({ redundantUnits: 5, blockLoss: 0, unitsPerSecond: 2000, gain: -1 });
  });

  it('gives packets of one unit the loss rate of units, and takes another formula for the rate', () => {
    const model = fecThroughput({ ...satellite, redundantUnits: 0, packetUnits: 1, packetRateAt: (p) => 1 / p });
    expect(model.unitsPerSecond).toBeCloseTo(100, 8);
  });
});

describe('bestFec', () => {
  it.each([10, 20, 30])('lies beside the root of eq. 9.4 with %d data units', (dataUnits) => {
    const { redundantUnits } = bestFec({ ...satellite, dataUnits });
    const demand = (extra) =>
      ((dataUnits + extra) / 0.56) *
      Math.sqrt(1.5 / fecBlockLoss({ dataUnits, redundantUnits: extra, unitLossRate: 0.01 }));
    expect(demand(redundantUnits - 1)).toBeLessThan(3000);
    expect(demand(redundantUnits + 1)).toBeGreaterThan(3000);
  });

  it('needs less for many flows, and more for bursts', () => {
    const alone = bestFec(satellite).redundantUnits;
    expect(bestFec({ ...satellite, flows: 20 }).redundantUnits).toBeLessThan(alone);
    expect(bestFec({ ...satellite, meanBurstUnits: 2 }).redundantUnits).toBeGreaterThan(alone);
  });

  it.each([0, 1])('adds nothing at a loss rate of %d', (unitLossRate) => {
    expect(bestFec({ ...satellite, unitLossRate }).redundantUnits).toBe(0);
  });
});
