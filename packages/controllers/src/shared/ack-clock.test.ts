import { describe, expect, test } from 'vitest';
import { cubic, reno, tfwc } from '../index.js';
import { every, Wire } from './testing/wire.js';

describe.each(Object.entries({ reno, cubic, tfwc }))('%s', (_, make) => {
  test.each([20, 600])('sends its first flight at the start rate on a %i ms path', (rttMs) => {
    const wire = new Wire(make(), { startBitrate: 4e6, rttMs });
    expect(wire.run(10)).toBeLessThanOrEqual(4.8e6);
    expect(wire.run(rttMs - 10) / 4e6).toBeCloseTo(1, 1);
  });

  test('doubles each RTT until the first loss', () => {
    const wire = new Wire(make());
    wire.run(200);
    expect(wire.run(100) * 2).toBe(wire.run(100));
  });

  test('holds the rate that it takes over', () => {
    const wire = new Wire(make(), { startBitrate: 4e6, swapped: true });
    for (let i = 0; i < 15; i++) expect(Math.abs(wire.run(20) / 4e6 - 1)).toBeLessThan(0.25);
  });

  test('a source that does not use the window raises neither it nor the target', () => {
    const wire = new Wire(make());
    wire.sourceBitrate = 800_000;
    wire.run(30_000);
    expect(wire.controller.windowBytes).toBeLessThanOrEqual(22_000);
    expect(wire.controller.targetBitrate).toBeGreaterThan(1.2e6);
    expect(wire.controller.targetBitrate).toBeLessThan(1.8e6);
  });

  test('paces the first flight after a pause', () => {
    const wire = new Wire(make(), { startBitrate: 8e6, swapped: true });
    wire.run(500);
    wire.sourceBitrate = 0;
    wire.run(2000);
    wire.sourceBitrate = Infinity;
    expect(wire.run(10)).toBeLessThan(20e6);
  });

  test('when feedback stops, sends one packet at each time-out and doubles the wait', () => {
    const wire = new Wire(make());
    wire.drops = every(100);
    wire.run(5000);
    wire.silent = true;
    const before = { sent: wire.sent.length, target: wire.controller.targetBitrate };
    wire.run(10_000);
    const times = wire.sent.slice(before.sent).map(({ sentAtMs }) => sentAtMs);
    expect(times.slice(1).map((time, i) => time - times[i]!)).toEqual([600, 1200, 2400, 4800]);
    expect(wire.controller.targetBitrate).toBeLessThan(before.target / 16);
    wire.silent = false;
    wire.run(3000);
    expect(wire.controller.targetBitrate).toBeGreaterThan(before.target / 2);
  });

  test('slow start goes on when its loss proves to be reordering', () => {
    const wire = new Wire(make());
    wire.drops = (sequence) => sequence === 100;
    wire.runPast(100);
    const reduced = wire.controller.windowBytes;
    wire.recover(100);
    wire.run(300);
    expect(wire.controller.windowBytes).toBeGreaterThan(4 * reduced);
  });
});
