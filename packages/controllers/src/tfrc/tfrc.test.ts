import { describe, expect, test, vi } from 'vitest';
import { equationWindow } from '../shared/equation.js';
import { LossHistory } from '../shared/loss-history.js';
import { every, Wire } from '../shared/testing/wire.js';
import { type TfrcOptions, tfrc } from './index.js';

/** Of 1,000-byte packets on a 100 ms path. */
const equationBitrate = (p: number) => equationWindow(p) * 80_000;

function settled(period: number, options?: TfrcOptions) {
  const wire = new Wire(tfrc(options));
  wire.drops = every(period);
  wire.run(30_000);
  return wire;
}

test.each([100, 20, 10])("one loss in %i gives that average interval, and the equation's rate", (period) => {
  const wire = settled(period);
  expect(wire.figures.averageLossInterval).toBeCloseTo(period);
  expect(wire.run(20_000) / equationBitrate(1 / period)).toBeCloseTo(1, 1);
});

test('slow start begins at the start rate, and at most doubles each RTT', () => {
  const wire = new Wire(tfrc(), { startBitrate: 800_000 });
  const rates = Array.from({ length: 8 }, () => wire.run(100));
  expect(rates[0]! / 800_000).toBeCloseTo(1, 0.6);
  for (let i = 1; i < rates.length; i++) expect(rates[i]).toBeLessThan(2.1 * rates[i - 1]!);
  expect(rates.at(-1)).toBeGreaterThanOrEqual(8 * 800_000);
});

test('the first two RTTs are not limited by the receive rate, and later ones are', () => {
  const wire = new Wire(tfrc(), { startBitrate: 800_000 });
  // One packet, so that the receive rate is as low as can be.
  wire.run(1);
  wire.sourceBitrate = 0;
  const allowedAfter = (durationMs: number) => {
    wire.run(durationMs);
    wire.controller.onFeedback({ acked: [], lost: [], recovered: [] }, wire.path);
    return wire.figures.allowedBitrate;
  };
  expect([150, 50, 100].map(allowedAfter)).toEqual([800_000, 1_600_000, 320_000]);
});

test('the first loss sets the rate to what was getting through, unless the packet was only late', () => {
  const wire = new Wire(tfrc());
  wire.drops = (sequence) => sequence === 300;
  wire.runPast(300);
  const { allowedBitrate, receivedBitrate } = wire.figures;
  expect(allowedBitrate! / receivedBitrate!).toBeCloseTo(1, 1);
  wire.recover(300);
  wire.run(300);
  expect(wire.figures.allowedBitrate).toBeGreaterThan(2 * allowedBitrate!);
});

test('holds the rate that it takes over', () => {
  const wire = new Wire(tfrc(), { startBitrate: 4e6, swapped: true });
  for (let i = 0; i < 30; i++) expect(Math.abs(wire.run(20) / 4e6 - 1)).toBeLessThan(0.15);
});

describe('a data-limited sender', () => {
  test('is allowed twice what it sends, and no more', () => {
    const wire = new Wire(tfrc());
    wire.sourceBitrate = 1e6;
    wire.run(20_000);
    expect(wire.controller.pacingBitrate / 2e6).toBeCloseTo(1, 1);
    expect(wire.controller.targetBitrate).toBeLessThan(2.1e6);
  });

  test('keeps the rate that it had earned, until a loss', () => {
    const wire = new Wire(tfrc(), { startBitrate: 8e6, swapped: true });
    wire.run(1000);
    wire.sourceBitrate = 400_000;
    wire.run(3000);
    expect(wire.figures.allowedBitrate).toBeGreaterThan(7.99e6);
    const next = wire.path.nextSequence;
    wire.drops = (sequence) => sequence === next;
    wire.runPast(next);
    expect(wire.figures.allowedBitrate! / 4e6).toBeCloseTo(1, 1);
  });

  test('is cut likewise when the loss event rate rises with no new event', () => {
    const wire = new Wire(tfrc(), { startBitrate: 8e6, swapped: true });
    wire.run(1000);
    wire.sourceBitrate = 400_000;
    wire.run(3000);
    const lossEventRate = wire.figures.lossEventRate!;
    const spy = vi.spyOn(LossHistory.prototype, 'lossEventRate', 'get').mockReturnValueOnce(lossEventRate);
    spy.mockReturnValueOnce(lossEventRate / 2);
    wire.controller.onFeedback({ acked: [], lost: [], recovered: [] }, wire.path);
    spy.mockRestore();
    expect(wire.figures.allowedBitrate! / 4e6).toBeCloseTo(1, 1);
  });
});

describe('the no-feedback timer', () => {
  test('halves the rate every four RTTs, and feedback brings it back', () => {
    const wire = settled(1000);
    const before = wire.figures.allowedBitrate!;
    wire.silent = true;
    for (const share of [1 / 2, 1 / 4, 1 / 8]) {
      wire.run(401);
      expect(wire.figures.allowedBitrate).toBeCloseTo(before * share);
    }
    expect(wire.controller.targetBitrate).toBeLessThanOrEqual(before / 8);
    wire.silent = false;
    wire.run(1500);
    expect(wire.figures.allowedBitrate! / before).toBeCloseTo(1, 1);
  });

  test('waits two seconds for the first feedback, and stops at a packet in 64 s', () => {
    const wire = new Wire(tfrc());
    wire.silent = true;
    wire.run(1999);
    expect(wire.controller.pacingBitrate).toBe(320_000);
    wire.run(2);
    expect(wire.controller.pacingBitrate).toBe(160_000);
    wire.run(400_000);
    expect(wire.controller.pacingBitrate).toBe(8000 / 64);
  });

  test('leaves an idle sender its initial rate', () => {
    const wire = settled(1000);
    wire.sourceBitrate = 0;
    wire.run(30_000);
    expect(wire.figures.allowedBitrate).toBeGreaterThanOrEqual(320_000);
    expect(wire.figures.allowedBitrate).toBeLessThan(640_000);
  });

  test('goes by the receive rate of an idle sender that has had loss, and not by its allowed rate', () => {
    // Between once and twice the initial rate, which is 320,000.
    const wire = settled(40);
    const before = wire.figures.allowedBitrate!;
    expect(before).toBeLessThan(640_000);
    wire.sourceBitrate = 0;
    wire.run(30_000);
    expect(wire.figures.allowedBitrate! / before).toBeCloseTo(0.5, 1);
  });
});

test.each([
  [true, Math.SQRT1_2],
  [false, 1],
])('with oscillation reduction %s, twice the RTT paces at %f of the rate', (oscillationReduction, share) => {
  const wire = settled(1000, { oscillationReduction });
  wire.rttMs = 200;
  wire.runPast(wire.path.nextSequence - 30);
  expect(wire.controller.pacingBitrate / wire.figures.allowedBitrate!).toBeCloseTo(share, 1);
});

test('history discounting speeds up sooner when loss stops', () => {
  const [discounted, plain] = [true, false].map((historyDiscounting) => {
    const wire = settled(100, { historyDiscounting });
    wire.drops = () => false;
    wire.run(10_000);
    return wire.controller.pacingBitrate;
  });
  expect(discounted).toBeGreaterThan(1.3 * plain!);
});

describe('the small-packet variant', () => {
  function audioBitrate(smallPackets: boolean, period: number) {
    const wire = new Wire(tfrc({ smallPackets }));
    wire.packetBytes = () => 200;
    wire.drops = every(period);
    wire.run(30_000);
    return wire.run(30_000);
  }

  test('gets the byte rate of full packets', () => {
    expect(audioBitrate(false, 10) / equationBitrate(0.1)).toBeCloseTo(0.2, 1);
    expect(audioBitrate(true, 10) / equationBitrate(0.1)).toBeCloseTo(1, 1);
  });

  test('sends no more than 100 packets a second', () => {
    expect(audioBitrate(true, 1000) / (100 * 200 * 8)).toBeCloseTo(1, 2);
  });
});

test('refuses bad options', () => {
  expect(() => tfrc({ smallPackets: 'yes' as never })).toThrow(/smallPackets must be one of true, false/);
  expect(() => tfrc({ discounting: true } as never)).toThrow(/has no option "discounting"/);
});
