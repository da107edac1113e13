import { describe, expect, it } from 'vitest';
import { expectNear, fixedRate, run } from '../testing/run.js';

describe('a constant flow', () => {
  it('is on and off by turns', () => {
    const [flow] = run([{ constant: '1Mbps', on: '2s', off: '3s' }], {}, { series: '1s' }).flows;
    expect(flow.series.sendBitrate.slice(0, 6).map((bitrate) => Math.round(bitrate / 1e6))).toEqual([1, 1, 0, 0, 0, 1]);
    expectNear(flow.sendBitrate, 4e5, 0.01);
  });

  it('keeps its mean with exponential periods', () => {
    const flows = [{ constant: '1Mbps', on: '20ms', off: '60ms', periods: 'exponential' }];
    expectNear(run(flows, {}, { duration: '200s' }).flows[0].sendBitrate, 2.5e5, 0.05);
  });

  it('waits as in an M/D/1 queue when it is Poisson', () => {
    const flows = [{ constant: '1.4Mbps', spacing: 'poisson' }];
    const { link } = run(flows, { queue: { packets: 1000 } }, { duration: '600s' });
    expectNear(link.meanQueueDelayMs, (4 * 0.7) / (2 * 0.3), 0.05);
  });
});

describe('any flow', () => {
  it('runs from its start to its stop, and is measured over that time', () => {
    const [flow] = run([{ constant: '1Mbps', start: '5s', stop: '15s' }], {}, { series: '5s' }).flows;
    expect(flow.series.sendBitrate.map((bitrate) => Math.round(bitrate / 1e6))).toEqual([0, 1, 1, 0]);
    expectNear(flow.throughputBitrate, 1e6, 0.01);
  });

  it.each([{ tcp: 'sack', maxWindowPackets: 2 }, { controller: fixedRate(3e5) }])('has its own round trip', (spec) => {
    expectNear(run([{ ...spec, rtt: '150ms' }], { bitrate: '100Mbps' }).flows[0].meanRttMs, 150, 0.01);
  });

  it('draws its start and round trip from bounds', () => {
    const spec = { constant: '10kbps', count: 20, start: { min: '1s', max: '2s' }, rtt: { min: '50ms', max: '60ms' } };
    const { flows } = run([spec]);
    expect(new Set(flows.flatMap(({ startMs, baseRttMs }) => [startMs, baseRttMs])).size).toBe(40);
    for (const { startMs, baseRttMs } of flows) {
      expectNear(startMs, 1500, 1 / 3);
      expectNear(baseRttMs, 55, 1 / 11);
    }
  });

  it('crosses only its own links, in its own direction', () => {
    const flows = [
      { constant: '1Mbps' },
      { constant: '500kbps', hops: { first: 1, last: 1 } },
      { constant: '200kbps', direction: 'reverse', hops: { first: 0, last: 0 } },
    ];
    const { hops, link } = run(flows, {}, { link: [{ bitrate: '2Mbps' }, { bitrate: '2Mbps' }] });
    const loads = hops.flatMap(({ forward, reverse }) => [forward.utilization, reverse.utilization]);
    expect(loads.map((load) => Math.round(100 * load))).toEqual([50, 10, 75, 0]);
    expect(link).toEqual(hops[1].forward);
  });
});

describe('a session', () => {
  const flow = (spec, link, more) => run([{ controller: fixedRate(1e6), ...spec }], link, more).flows[0];

  it('sends packets of packetBytes on the wire, and counts no duplicate', () => {
    const result = flow({ packetBytes: 500 }, { duplicate: '30%' });
    expectNear((result.sendBitrate * 20) / 8 / result.packetsSent, 500, 0.01);
    expectNear(result.throughputBitrate, 1e6, 0.01);
  });

  it('counts a frame as on time only within its deadline', () => {
    const audio = (deadline) => flow({ source: { type: 'audio', deadline, expire: false } }).audioFrames;
    expect(audio('25ms')).toMatchObject({ captured: 999, onTime: 999, onTimeShare: 1 });
    expectNear(audio('25ms').delayMs.p95, 20.4, 0.02);
    expect(audio('15ms')).toMatchObject({ onTime: 0, delivered: 999 });
  });

  it('loses frames to loss, unless it repairs them', () => {
    const onTime = (repair) =>
      flow({ source: { type: 'video', bitrate: '500kbps' }, repair }, { loss: '5%' }).frames.onTimeShare;
    expect(onTime('none')).toBeLessThan(0.93);
    expect(onTime('retransmit')).toBeGreaterThan(0.98);
  });

  it('splits its target among sources by weight, after audio', () => {
    const [heavy, light, audio] = flow({ source: [{ type: 'video', weight: 3 }, 'video', 'audio'] }).sourceBitrates;
    expectNear(heavy / light, 3, 0.1);
    expectNear(audio, 20_000, 0.02);
  });

  it('leaves to other sources what one has no demand for', () => {
    const [modest, other] = flow({ source: [{ type: 'video', demand: '100kbps' }, 'video'] }).sourceBitrates;
    expectNear(modest, 1e5, 0.05);
    expect(other).toBeGreaterThan(7e5);
  });

  it('ends when its transfer is whole', () => {
    const result = flow({ source: { type: 'transfer', size: '250kB' } }, { loss: '5%' });
    expect((result.goodputBitrate * result.stopMs) / 8000).toBeCloseTo(250_000);
    expectNear(result.stopMs, 2300, 0.1);
  });

  it('swaps its controller at a set time', () => {
    const { series } = flow({ swaps: [{ at: '10s', controller: fixedRate(5e5) }] }, {}, { series: '4s' });
    expect(series.figures.bitrate).toEqual([1e6, 1e6, 5e5, 5e5, 5e5]);
  });

  it('delivers nothing while its receiver is stalled', () => {
    const { audioFrames } = flow({ source: 'audio', receiverStalls: [{ at: '5s', duration: '400ms' }] });
    expectNear(audioFrames.delayMs.max, 420, 0.05);
  });

  it('is not troubled by the offset and drift of the far clock', () => {
    const rttMs = (clock) => flow({}, { clock }).meanRttMs;
    expectNear(rttMs({ offset: '-3h', drift: '200ppm' }), rttMs(undefined), 0.01);
  });
});

describe.each(['newreno', 'cubic'])('%s QUIC underneath', (window) => {
  const flow = (bitrate, link, quic = window) =>
    run([{ controller: fixedRate(bitrate), quic }], link, { warmup: '10s' }).flows[0];

  it('does not hold up a sender within its window', () => {
    const result = flow(1e6, {});
    expect(result.quic.queueDelayMs.p99).toBeLessThan(1);
    expectNear(result.goodputBitrate, 0.94e6, 0.02);
  });

  it('turns overload into a hidden queue, and then into drops that the link never sees', () => {
    const result = flow(4e6, {}, { window, queuePackets: 200 });
    expectNear(result.quic.queueDelayMs.p50, (200 * 1266 * 8) / 2000, 0.1);
    expect(result.quic.droppedPackets).toBeGreaterThan(1500);
    expect(result.lossRate).toBeLessThan(0.02);
  });

  it("caps a sender at about TCP's rate under random loss", () => {
    const tcpBitrate = (1266 * 8 * Math.sqrt(1.5 / 0.02)) / 0.04;
    expectNear(flow(1e7, { bitrate: '100Mbps', loss: '2%' }).throughputBitrate, tcpBitrate, 0.3);
  });

  it('comes back after an outage', () => {
    expect(flow(1e6, { outages: [{ at: '3s', duration: '2s' }] }).throughputBitrate).toBeGreaterThan(0.98e6);
  });
});

it("fills a link through random loss with quiche's window, where plain CUBIC cannot", () => {
  const link = { bitrate: '8Mbps', loss: '1%' };
  const used = (quic) => run([{ controller: fixedRate(1e7), quic }], link, { warmup: '10s' }).link.utilization;
  expect(used('quiche')).toBeGreaterThan(0.95);
  expect(used('cubic')).toBeLessThan(0.6);
});
