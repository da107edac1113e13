import { expect, test } from 'vitest';
import { fixed, message, pair } from '../testing/pair.js';
import { Watchdog } from './watchdog.js';

/** Its timeout is 100 ms, and it has sent one packet at time 0. */
function waiting({ idleTimeoutMs = 300_000, ...rtts } = {}) {
  const path = { nowMs: 0, smoothedRttMs: 60, rttVariationMs: 5, ...rtts };
  const watchdog = new Watchdog(path, idleTimeoutMs);
  watchdog.onSent(20);
  const nextGapMs = () => {
    const gapMs = watchdog.pingAtMs - path.nowMs;
    path.nowMs += gapMs;
    watchdog.onPing();
    return gapMs;
  };
  return { path, watchdog, gapsMs: (length) => Array.from({ length }, nextGapMs) };
}

test('after twelve pings they back off to half a second, then to an eighth of the silence, and at last to 4 s', () => {
  const gapsMs = waiting().gapsMs(50);
  expect(gapsMs.slice(10, 20)).toEqual([100, 100, 200, 400, 500, 500, 500, 500, 500, 537.5]);
  expect(gapsMs.at(-1)).toBe(4000);
});

test('no ping waits longer than a keepalive would', () => {
  expect(waiting({ idleTimeoutMs: 900, smoothedRttMs: 5000 }).gapsMs(3)).toEqual([300, 300, 300]);
});

test.each([
  [60, 2000],
  [960, 4000],
])('with an RTT of %d ms, each breaker takes %d ms to trip', (smoothedRttMs, tripMs) => {
  const { path, watchdog } = waiting({ smoothedRttMs });
  expect(watchdog.stallAtMs).toBe(tripMs);
  const isStarvedAt = (nowMs, ackedPackets, lostPackets) => {
    path.nowMs = nowMs;
    watchdog.onData(ackedPackets, lostPackets);
    return watchdog.isStarved;
  };
  expect([isStarvedAt(0, 0, 20), isStarvedAt(tripMs - 1, 0, 1), isStarvedAt(tripMs, 0, 1)]).toEqual([
    false,
    false,
    true,
  ]);
  // One arrival ends it, and fewer than 16 losses do not begin it, however long they take.
  expect([isStarvedAt(5000, 1, 30), isStarvedAt(5000, 0, 1), isStarvedAt(20_000, 0, 14)]).toEqual([
    false,
    false,
    false,
  ]);
  expect(isStarvedAt(20_000, 0, 1)).toBe(true);
});

test('a feedback interval longer than the idle timeout does not end the session', () => {
  const { time, a, errors } = pair({ idleTimeoutMs: 2000, controller: fixed({ feedbackIntervalMs: 5000 }) });
  time.every(500, () => a.send(message(0, 10)));
  time.run(20_000);
  expect(errors).toEqual([]);
});

test('a suspension as long as a short idle timeout does not end the session', () => {
  const { time, errors } = pair({ idleTimeoutMs: 1000 });
  time.run(100);
  time.now += 1500;
  time.run(5000);
  expect(errors).toEqual([]);
});

test('nor does one that begins while the transport is full', () => {
  const { time, a, forward, errors } = pair();
  forward.isFull = true;
  time.run(10_500);
  time.now += 600_000;
  forward.isFull = false;
  forward.listener.onWritable();
  time.run(5000);
  expect([errors, a.closed]).toEqual([[], false]);
});

test('a process whose every timer is a minute late still gives up a dead peer', () => {
  const { time, backward, errors } = pair({ fireAt: (atMs) => atMs + 60_000, peer: { idleTimeoutMs: 1e9 } });
  backward.route = () => [];
  time.run(3 * 3_600_000);
  expect(errors.map(({ code }) => code)).toEqual(['idle']);
});

test('overdueMs is 0 while feedback flows or none is owed, and counts an outage less its round trip', () => {
  const { time, a, backward } = pair();
  const { route } = backward;
  const readings = [];
  time.every(20, () => a.send(message(0, 10)) && readings.push(a.overdueMs), 1000);
  time.run(3000);
  expect([Math.max(...readings), a.overdueMs]).toEqual([0, 0]);
  backward.route = () => [];
  a.send(message(0, 10));
  time.run(700);
  expect(a.overdueMs).toBeCloseTo(700 - a.stats().minRttMs);
  backward.route = route;
  time.run(1000);
  expect(a.overdueMs).toBe(0);
});
