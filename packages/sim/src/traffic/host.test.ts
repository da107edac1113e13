import { expect, it } from 'vitest';
import { createRandom } from '../random.js';
import { fixedRate, run } from '../testing/run.js';
import { Schedule } from '../time/schedule.js';
import { VirtualClock } from '../time/virtual-clock.js';
import { Host } from './host.js';

/** For timers set at 1 ms: when each fires, and what the host's clock then reads. */
function fire(spec, delaysMs) {
  const clock = new VirtualClock();
  const host = new Host(spec, clock, new Schedule(clock), createRandom(1));
  const fired = [];
  clock.advance(1);
  for (const delayMs of delaysMs) host.clock.setTimer(delayMs, () => fired.push([clock.now(), host.clock.now()]));
  clock.advance(100);
  return fired;
}

it.each([
  [{}, [1, 6, 31]],
  [{ timerTick: '4ms' }, [4, 8, 32]],
  [{ timerTick: '1ms' }, [2, 6, 31]],
  [{ busy: [{ at: '5ms', duration: '15ms', every: '20ms' }] }, [1, 20, 40]],
])('with %j, timers fire at %j', (spec, timesMs) => {
  expect(fire(spec, [0, 5, 30]).map(([atMs]) => atMs)).toEqual(timesMs);
});

it('rounds its clock down', () => {
  expect(fire({ clockResolution: '10ms' }, [5, 9, 28]).map(([, readMs]) => readMs)).toEqual([0, 10, 20]);
});

it('spreads timers over its jitter, and none is early', () => {
  const lateMs = fire({ timerJitter: '8ms' }, Array(300).fill(9)).map(([atMs]) => atMs - 10);
  expect([Math.floor(Math.min(...lateMs)), Math.ceil(Math.max(...lateMs))]).toEqual([0, 8]);
});

it.each(['senderHost', 'receiverHost'])('a busy %s freezes the picture for as long', (end) => {
  const source = { type: 'video', bitrate: '100kbps', intervalNoise: 0, deadline: '2s' };
  const flow = { controller: fixedRate(2e6), source, [end]: { busy: [{ at: '3s', duration: '500ms' }] } };
  const { video } = run([flow], {}, { duration: '5s' }).flows[0];
  expect(video.frozenShare).toBeCloseTo(0.105, 1.7);
  expect(video.screenDelayMs.max).toBeGreaterThan(450);
});
