import { describe, expect, it } from 'vitest';
import { expectNear, run } from '../../testing/run.js';

const FAST = { bitrate: '100Mbps', delay: '50ms', queue: { packets: 1000 } };
const PAYLOAD_BYTES = 1460;

const flow = (spec, link, more) => run([{ tcp: 'sack', ...spec }], link, more).flows[0];
const transferMs = (spec, link) => flow(spec, link).transfers.durationMs.max;
/** Of 100 ms each. The last packet arrives half-way through one. */
const rounds = (packets, spec) => Math.round(transferMs({ size: packets * PAYLOAD_BYTES, ...spec }, FAST) / 100 + 0.4);

describe.each(['sack', 'cubic'])('%s', (tcp) => {
  it('fills a link whose queue holds a round trip', () => {
    expect(run([{ tcp }], {}, { warmup: '5s' }).link.utilization).toBeGreaterThan(0.98);
  });

  it('delivers every byte once through loss, reordering and duplicates both ways', () => {
    const faults = { loss: '8%', reorder: { rate: '5%', delay: '30ms' }, duplicate: '5%' };
    const result = flow({ tcp, size: '500kB' }, { ...faults, reverse: faults }, { duration: '200s' });
    expect(result.transfers.completed).toBe(1);
    expect((result.goodputBitrate * result.stopMs) / 8000).toBeCloseTo(500_000);
    expect((result.throughputBitrate * result.stopMs) / 8000).toBeCloseTo(500_000 + 343 * 40);
  });

  it('shares a link with its own kind', () => {
    const flows = [{ tcp, count: 3, sendJitter: '5ms' }];
    expect(run(flows, { queue: { type: 'red' } }, { duration: '100s' }).jainIndex).toBeGreaterThan(0.97);
  });
});

describe('slow start', () => {
  it('doubles the window each round trip', () => {
    expect([rounds(2), rounds(6), rounds(62), rounds(63), rounds(10, { initialWindowPackets: 10 })]).toEqual([
      1, 2, 5, 6, 1,
    ]);
  });

  it('is slowed by delayed acks, less so under Decreasing Byte Counting, and not under Byte Counting', () => {
    const under = (slowStart) => rounds(500, { slowStart, delayedAcks: true, slowStartThresholdPackets: 260 });
    expect(under('byte-counting')).toBe(rounds(500));
    expect(under('decreasing-byte-counting')).toBeGreaterThan(under('byte-counting'));
    expect(under('standard')).toBeGreaterThan(under('decreasing-byte-counting'));
  });
});

describe('under periodic loss', () => {
  const link = { ...FAST, loss: { every: 1000 } };
  const long = { duration: '120s', warmup: '40s' };
  const packetsPerRtt = (spec) => flow(spec, link, long).throughputBitrate / 8 / 1500 / 10;

  it.each([1, 2])('keeps to the square-root law with %i packets to an ack', (packetsPerAck) => {
    expectNear(packetsPerRtt({ delayedAcks: packetsPerAck === 2 }), Math.sqrt(1500 / packetsPerAck), 0.1);
  });

  it("keeps CUBIC on a long path between twice Reno's window and RFC 8312's, which omits fast convergence", () => {
    const { throughputBitrate } = flow(
      { tcp: 'cubic' },
      { ...link, delay: '250ms' },
      { duration: '300s', warmup: '150s' },
    );
    const windowPackets = throughputBitrate / 8 / 1500 / 2;
    expect(windowPackets).toBeGreaterThan(2 * Math.sqrt(1500));
    expect(windowPackets).toBeLessThan(1.054 * (0.5 * 1000) ** 0.75);
  });
});

describe('recovery', () => {
  it('mends many losses in a window without a timeout', () => {
    const link = { ...FAST, outages: [{ at: '451ms', duration: '1ms' }], reverse: { outages: [] }, delay: '56.3ms' };
    const result = flow({ size: '1MB' }, link);
    expect(result.packetsLost).toBeGreaterThan(3);
    expect(result).toMatchObject({ timeouts: 0, lossEvents: 1, transfers: { completed: 1 } });
  });

  it.each([
    ['200ms', 5],
    ['1s', 3],
  ])('doubles a timeout of %s through an outage, and comes back', (minRto, timeouts) => {
    const link = { outages: [{ at: '5s', duration: '5s' }] };
    const result = flow({ minRto, maxWindowPackets: 8 }, link, { series: '5s' });
    expect(result.timeouts).toBe(timeouts);
    expect(result.series.throughputBitrate[3]).toBeGreaterThan(1.9e6);
  });
});

it('keeps to a window limit, and to the rate at which the application writes', () => {
  expectNear(flow({ maxWindowPackets: 10 }, FAST, { warmup: '2s' }).throughputBitrate, 1.2e6, 0.01);
  expectNear(flow({ maxBitrate: '3Mbps' }, FAST, { warmup: '2s' }).throughputBitrate, 3e6, 0.01);
});

it("fetches RFC 8868's 30 objects of 40 kB about every 10 s", () => {
  const result = flow({ web: {} }, { bitrate: '100Mbps' }, { duration: '600s' });
  expect(result.transfers.completed % 30).toBe(0);
  expectNear(result.transfers.completed / 30, 60, 0.3);
  expectNear((result.goodputBitrate * 600) / 8 / result.transfers.completed, 40_000, 0.02);
});
