import { describe, expect, it } from 'vitest';
import { expectNear } from '../testing/run.js';
import { wire } from '../testing/wire.js';
import { VirtualClock } from '../time/virtual-clock.js';
import { createNetwork } from './network.js';

const LINK = { bitrate: '8Mbps', delay: '10ms' };

describe('a link', () => {
  it('sends one packet at a time, then delays it', () => {
    const path = wire(LINK).burst(2).burst(1, 500).wait(100);
    expect(path.times()).toEqual([11, 12, 12.5]);
    expect(path.network.stats()).toMatchObject({ sentBytes: 2500, capacityBytes: 100_000, totalQueueDelayMs: 3 });
  });

  it.each([
    [{ packets: 4 }, 4],
    [{ bytes: '6.5kB' }, 6],
    [{ time: '20ms' }, 20],
    [{ bytes: 100 }, 1],
    [{}, 300],
  ])('with a queue of %j holds %i packets besides the one being sent', (queue, held) => {
    const path = wire({ ...LINK, queue }).burst(400);
    expect(path.wait().numbers()).toEqual([...Array(held + 1).keys()]);
    expect(path.network.stats().droppedPackets).toBe(399 - held);
  });

  it('sends the rest of a packet at a new rate', () => {
    const path = wire({ ...LINK, changes: [{ at: '1.5ms', bitrate: '800kbps' }] });
    expect(path.burst(3).wait().times()).toEqual([11, 16.5, 26.5]);
  });

  it('keeps packets in order when its delay falls', () => {
    const path = wire({ ...LINK, changes: [{ at: '1.5ms', delay: '1ms' }] });
    expect(path.burst(2).wait(20).burst(1).wait().times()).toEqual([11, 11, 22]);
  });

  it('loses what an outage meets, as one burst', () => {
    const path = wire({ ...LINK, outages: [{ at: '10.5ms', duration: '10ms' }] }).stream(20, 2);
    expect(path.wait().missing()).toEqual([5, 6, 7, 8, 9, 10]);
    expect(path.network.stats()).toMatchObject({ lostPackets: 6, lossBursts: 1 });
  });

  it('holds packets through a handover, both ways', () => {
    const link = { ...LINK, handovers: [{ at: '1ms', duration: '50ms' }] };
    for (const direction of ['forward', 'reverse']) {
      expect(wire(link, { direction }).wait(5).burst(2).wait().times()).toEqual([62, 63]);
    }
  });

  it('polices to a rate after a burst', () => {
    const link = { ...LINK, policer: { bitrate: '1Mbps', burst: '10kB' } };
    expect(wire(link).burst(50).wait().arrivals).toHaveLength(10);
    expectNear(wire(link).stream(4000, 2).wait().arrivals.length, 1010, 0.005);
  });

  it('has the same rate and delay on the way back, but no faults, unless that way has its own', () => {
    const back = (reverse) => wire({ ...LINK, loss: 1, reverse }, { direction: 'reverse' }).burst(2);
    expect(back(undefined).wait().times()).toEqual([11, 12]);
    expect(back({ bitrate: '800kbps', delay: '1ms' }).wait().times()).toEqual([11, 21]);
    expect(
      back({ loss: { every: 2 } })
        .wait()
        .numbers(),
    ).toEqual([0]);
  });

  it('in series, runs at the slowest rate with the sum of the delays', () => {
    const path = wire([LINK, { bitrate: '2Mbps', delay: '5ms' }]);
    expect(path.burst(3).wait().times()).toEqual([20, 24, 28]);
  });
});

describe('a network', () => {
  it('takes new conditions without losing what is under way', () => {
    const path = wire(LINK).burst(3).wait(1);
    path.network.update({ bitrate: '4Mbps', delay: '10ms', queue: { type: 'codel' } });
    expect(path.wait().times()).toEqual([11, 13, 15]);
  });

  it('is left as it was by a bad update', () => {
    const { network } = wire(LINK);
    expect(() => network.update({ bitrate: 4 })).toThrow('link.bitrate: 4 has no unit');
    expect(() => network.update({ trace: 'a.txt' })).toThrow('readTrace');
    expect(() => network.update([LINK, LINK])).toThrow('number of links');
    expect(network.stats().capacityBitrate).toBe(8e6);
  });

  it('leaves no timer and delivers nothing once closed', () => {
    const path = wire({ ...LINK, outages: [{ at: '1s', duration: '1s', every: '5s' }] }).burst(3);
    path.network.close();
    expect(path.burst(1).clock.pendingTimers).toBe(0);
    expect(path.wait().arrivals).toEqual([]);
  });

  it('keeps its rate on a clock whose timers are late', () => {
    const clock = new VirtualClock();
    const late = { now: () => clock.now(), setTimer: (ms, callback) => clock.setTimer(ms + 4, callback) };
    let arrived = 0;
    const route = createNetwork({ link: LINK, clock: late }).route('forward', () => arrived++);
    for (let count = 0; count < 200; count++) route.send(undefined, 1000);
    clock.advance(215);
    expect(arrived).toBe(200);
  });
});
