import { describe, expect, it } from 'vitest';
import { parseTrace } from '../input/trace.js';
import { createRandom } from '../random.js';
import { expectNear } from '../testing/run.js';
import { mean, wire } from '../testing/wire.js';
import { traceCapacity } from './capacity.js';
import { syntheticTrace } from './synthetic.js';

const traced = (text, link = {}) =>
  wire({ trace: 'file', queue: { packets: 100 }, ...link }, { readTrace: () => parseTrace(text) });
const alphaRtc = (segments) => JSON.stringify({ uplink: { trace_pattern: segments } });

describe('a mahimahi trace', () => {
  const TRACE = '5\n5\n12\n20\n';

  it('passes 1,500 bytes at each of its times, and loops', () => {
    expect(traced(TRACE).burst(6, 1500).wait().times()).toEqual([5, 5, 12, 20, 25, 25]);
  });

  it('lets packets share and span opportunities', () => {
    expect(traced(TRACE).burst(5, 1000).wait().times()).toEqual([5, 5, 5, 12, 20]);
  });

  it('does not save up what an idle link leaves unused', () => {
    expect(traced(TRACE).wait(13).burst(2, 1500).wait().times()).toEqual([20, 25]);
  });
});

describe('an AlphaRTC trace', () => {
  it('waits out a segment with no capacity, and loops', () => {
    const text = alphaRtc([
      { duration: 2, capacity: 8000 },
      { duration: 10, capacity: 0 },
    ]);
    expect(traced(text).burst(5).wait().times()).toEqual([1, 2, 13, 14, 25]);
  });

  it('supplies loss and delay where the link gives none', () => {
    const text = alphaRtc([
      { duration: 100, capacity: 8000, rtt: 60, loss: 0 },
      { duration: 100, capacity: 8000, loss: 1 },
    ]);
    expect(traced(text).stream(3, 110).wait().times()).toEqual([31, 251]);
    expect(traced(text, { delay: '5ms', loss: 0 }).stream(3, 110).wait().times()).toEqual([6, 116, 226]);
  });

  it('sizes a queue in time by its usual rate, not by an outlier', () => {
    const text = alphaRtc([
      { duration: 900, capacity: 800 },
      { duration: 100, capacity: 8e6 },
    ]);
    expect(traced(text, { queue: { time: '100ms' } }).network.stats().queueLimit).toEqual({ bytes: 10_000 });
  });
});

describe.each(['lte', 'wifi', 'satellite'])('the synthetic %s link', (name) => {
  const perSecond = (seed) => {
    const capacity = traceCapacity(syntheticTrace(name, createRandom(seed), 8e6), 0);
    return Array.from(
      { length: 600 },
      (_, second) => capacity.bytesBy(1000 * second + 1000) - capacity.bytesBy(1000 * second),
    );
  };

  it('varies about the mean asked for', () => {
    const bytes = perSecond(1).sort((a, b) => a - b);
    expectNear(mean(bytes), 1e6, 0.02);
    expect(bytes[540] / bytes[60]).toBeGreaterThan(1.5);
  });

  it('follows its seed', () => {
    expect(perSecond(1)).toEqual(perSecond(1));
    expect(perSecond(2)).not.toEqual(perSecond(1));
  });
});
