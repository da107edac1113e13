import { describe, expect, it } from 'vitest';
import { expectNear } from '../testing/run.js';
import { mean, wire } from '../testing/wire.js';

/** Each packet takes 10 ms, faults apart. */
const through = (faults, count, gapMs, options) =>
  wire({ bitrate: '8Mbps', delay: '9ms', ...faults }, options)
    .stream(count, gapMs)
    .wait();

const isSorted = (values) => values.every((value, index) => index === 0 || value >= values[index - 1]);

describe('loss', () => {
  it.each([
    ['5%', 0.05, 1 / 0.95],
    [{ rate: '5%', burst: 4 }, 0.05, 4],
    [{ rate: 0.3, burst: 1 }, 0.3, 1],
  ])('%j has a rate of %d and a mean burst of %d', (loss, rate, burst) => {
    const missing = through({ loss }, 50_000, 1).missing();
    const bursts = missing.filter((number, index) => missing[index - 1] !== number - 1);
    expectNear(missing.length / 50_000, rate, 0.1);
    expectNear(missing.length / bursts.length, burst, 0.1);
  });

  it('takes every nth packet', () => {
    expect(through({ loss: { every: 4 } }, 12, 1).missing()).toEqual([3, 7, 11]);
  });

  it('follows the seed, whatever other faults draw', () => {
    const missing = (seed, more) => through({ loss: '10%', ...more }, 200, 1, { seed }).missing();
    expect(missing(1, { jitter: '5ms', duplicate: '10%' })).toEqual(missing(1));
    expect(missing(2)).not.toEqual(missing(1));
  });
});

it('retries a packet at a delay each, and loses it when every attempt fails', () => {
  const path = through({ retransmission: { rate: '30%', delay: '8ms', attempts: 3 } }, 10_000, 30);
  const shareAfter = (delayMs) => path.delays().filter((ms) => Math.round(ms) === delayMs).length / 10_000;
  expectNear(shareAfter(10), 0.7, 0.03);
  expectNear(shareAfter(18), 0.21, 0.06);
  expectNear(shareAfter(26), 0.063, 0.12);
  expectNear(path.missing().length / 10_000, 0.027, 0.2);
});

it('holds later packets behind one that is retried', () => {
  expect(isSorted(through({ retransmission: { rate: '30%', delay: '8ms' } }, 1000, 1).numbers())).toBe(true);
});

it('aggregates arrivals into bursts', () => {
  expect(through({ aggregation: '4ms' }, 7, 1).times()).toEqual([12, 12, 12, 16, 16, 16, 16]);
});

describe('jitter', () => {
  it("is RFC 8868's folded Gaussian, cut off at three deviations", () => {
    const extraMs = through({ jitter: '15ms' }, 5000, 20)
      .delays()
      .map((ms) => ms - 10);
    expectNear(mean(extraMs), 5 * Math.sqrt(2 / Math.PI), 0.04);
    expect(Math.max(...extraMs)).toBeCloseTo(15);
    expect(Math.min(...extraMs)).toBeGreaterThanOrEqual(0);
  });

  it("keeps packets in order and a packet's time apart, unless it may reorder", () => {
    const path = through({ jitter: '15ms' }, 1000, 2);
    const times = path.times();
    expect(isSorted(path.numbers())).toBe(true);
    expect(Math.min(...times.slice(1).map((atMs, index) => atMs - times[index]))).toBeCloseTo(1);

    const free = through({ jitter: { max: '15ms', distribution: 'uniform', reorder: true } }, 1000, 2);
    expect([isSorted(free.numbers()), free.missing()]).toEqual([false, []]);
    expectNear(mean(free.delays()), 17.5, 0.03);
  });
});

it('makes a share of packets late, and no others', () => {
  const delays = through({ reorder: { rate: '10%', delay: '5ms' } }, 5000, 1).delays();
  expect(new Set(delays.map(Math.round))).toEqual(new Set([10, 15]));
  expectNear(mean(delays) - 10, 0.5, 0.1);
});

it('duplicates a share of packets', () => {
  const path = through({ duplicate: '20%' }, 5000, 1);
  expectNear(path.arrivals.length - 5000, 1000, 0.1);
  expect(path.missing()).toEqual([]);
});
