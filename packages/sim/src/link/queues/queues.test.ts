import { describe, expect, it } from 'vitest';
import { expectNear } from '../../testing/run.js';
import { mean, wire } from '../../testing/wire.js';

const queued = (queue) => wire({ bitrate: '8Mbps', queue: { packets: 1000, ...queue } });

describe('CoDel', () => {
  it('lets a burst through that drains within an interval', () => {
    expect(queued({ type: 'codel' }).burst(100).wait().missing()).toEqual([]);
  });

  it('meets a standing queue with drops at interval / √count (RFC 8289, 3.3)', () => {
    const dropsAtMs = queued({ type: 'codel' })
      .burst(1000)
      .wait()
      .missing()
      .map((number, before) => number - before);
    // The queue passes the target after 5 ms.
    let expectedMs = 105;
    for (let count = 1; count <= 10; count++) {
      expect(dropsAtMs[count - 1]).toBe(Math.ceil(expectedMs));
      expectedMs += 100 / Math.sqrt(count);
    }
  });

  it('leaves a standing queue that is under its target', () => {
    expect(queued({ type: 'codel', target: '30ms' }).burst(20).stream(2000, 1).wait().missing()).toEqual([]);
  });
});

describe('RED', () => {
  const RED = { type: 'red', minPackets: 10, maxPackets: 30, weight: 0.01 };

  it('lets a burst through while the average is low', () => {
    expect(queued(RED).burst(40).wait().missing()).toEqual([]);
  });

  // Drops are 1.5 / rate packets apart on average, so shedding a share s takes a rate of about 1.5 s.
  it.each([
    [0.02, 16],
    [0.05, 25],
  ])('sheds an excess of %d with about %i packets waiting', (excess, packets) => {
    const path = queued(RED).stream(20_000, 1 - excess);
    expectNear(mean(path.delays().slice(5000)) - 1, packets, 0.1);
  });

  it('spares small packets', () => {
    const path = queued(RED);
    for (let pair = 0; pair < 10_000; pair++) path.stream(1, 0.5).stream(1, 0.5, 40);
    const missing = path.wait().missing();
    expect(missing.length).toBeGreaterThan(300);
    expect(missing.filter((number) => number % 2 === 1).length).toBeLessThan(missing.length / 10);
  });

  it('forgets its average while the link is idle', () => {
    const path = queued(RED).stream(5000, 0.8).wait(2000);
    const before = path.missing();
    expect(path.burst(40).wait().missing()).toEqual(before);
  });
});
