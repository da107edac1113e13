import { describe, expect, it } from 'vitest';
import { createRandom } from '../random.js';
import { createAlarm } from './alarm.js';
import { Schedule } from './schedule.js';
import { skewClock } from './skewed-clock.js';
import { VirtualClock } from './virtual-clock.js';

describe('VirtualClock', () => {
  it('runs timers in order of time, then of setting, and skips cancelled ones', () => {
    const clock = new VirtualClock();
    const random = createRandom(1);
    const rung = [];
    const timers = Array.from({ length: 1000 }, (_, id) => {
      const atMs = Math.floor(random() * 100);
      return { id, atMs, cancel: clock.setTimer(atMs, () => rung.push([id, clock.now()])) };
    });
    const kept = timers.filter(({ cancel }) => random() < 0.7 || cancel());
    expect(clock.pendingTimers).toBe(kept.length);
    clock.advance(100);
    expect(rung).toEqual(kept.sort((a, b) => a.atMs - b.atMs).map(({ id, atMs }) => [id, atMs]));
    expect(clock.pendingTimers).toBe(0);
  });

  it('rings each alarm at its last setting while alarms move one another', () => {
    const clock = new VirtualClock();
    const random = createRandom(2);
    const dueMs = new Array(100).fill(Infinity);
    let rings = 0;
    const set = (index, atMs) => {
      dueMs[index] = atMs;
      alarms[index].set(atMs);
    };
    const alarms = dueMs.map((_, index) =>
      clock.createAlarm(() => {
        expect([dueMs[index], Math.min(...dueMs)]).toEqual([clock.now(), clock.now()]);
        rings++;
        set(index, random() < 0.8 ? clock.now() + 50 * random() : Infinity);
        set(Math.floor(random() * 100), random() < 0.9 ? clock.now() + 50 * random() : Infinity);
      }),
    );
    set(0, 1);
    clock.advance(1000);
    expect(rings).toBeGreaterThan(1000);
    expect(Math.min(...dueMs)).toBeGreaterThan(1000);
  });

  it('goes on after a timer throws, and does not run that one again', () => {
    const clock = new VirtualClock();
    let rung = false;
    clock.setTimer(1, () => {
      throw new Error('broken');
    });
    clock.setTimer(2, () => {
      rung = true;
    });
    expect(() => clock.advance(5)).toThrow('broken');
    clock.advance(5);
    expect([rung, clock.pendingTimers]).toEqual([true, 0]);
  });

  it('refuses to go back, and names a timer that spins', () => {
    const clock = new VirtualClock();
    clock.advance(5);
    expect(() => clock.advanceTo(4)).toThrow('timeMs');
    const alarm = clock.createAlarm(() => alarm.set(clock.now()));
    alarm.set(6);
    expect(() => clock.advance(5)).toThrow('stuck at 6 ms');
  });
});

it('keeps an alarm from ringing early on a clock whose timers do', () => {
  const clock = new VirtualClock();
  const hasty = { now: () => clock.now(), setTimer: (ms, callback) => clock.setTimer(ms > 1 ? ms - 1 : ms, callback) };
  const rung = [];
  createAlarm(hasty, () => rung.push(clock.now())).set(10);
  clock.advance(20);
  expect(rung).toEqual([10]);
});

it('joins periods that overlap, repeats them, and stops when cancelled', () => {
  const clock = new VirtualClock();
  const schedule = new Schedule(clock);
  const changes = [];
  const periods = [
    { at: '10ms', duration: '10ms', every: '50ms' },
    { at: '15ms', duration: '10ms' },
  ];
  schedule.periods(periods, (active) => changes.push(`${clock.now()} ${active}`));
  clock.advance(100);
  schedule.cancel();
  expect(changes).toEqual(['10 true', '25 false', '60 true', '70 false']);
  expect(clock.pendingTimers).toBe(0);
});

it('gives a skewed clock an offset, a drift, and timers in its own time', () => {
  const clock = new VirtualClock();
  const far = skewClock(clock, -500, 0.01);
  let rungAtMs = NaN;
  far.setTimer(101, () => {
    rungAtMs = clock.now();
  });
  clock.advance(1000);
  expect(far.now()).toBeCloseTo(510);
  expect(rungAtMs).toBeCloseTo(100);
});
