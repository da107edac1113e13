import { expect, test } from 'vitest';
import { SentLog } from './sent-log.js';

/** Has sent packets 100 to 109 at time 0, on a path with an RTT of 80 ms. Each is one byte. */
function sent() {
  const path = { nowMs: 0, latestRttMs: 80, smoothedRttMs: 80, bytesInFlight: 10, addRttSample() {} };
  const log = new SentLog(path, 100);
  for (let sequence = 0; sequence < 10; sequence++) Object.assign(log.add('data'), { sequence, bytes: 1 });
  const sequencesOf = (outcomes) =>
    Object.fromEntries(
      ['acked', 'lost', 'recovered', 'forgotten']
        .filter((list) => outcomes?.[list].length > 0)
        .map((list) => [list, outcomes[list].map(({ sequence }) => sequence)]),
    );
  const report = (highest, runs, behinds = []) =>
    sequencesOf(log.onReport({ highest, runs, arrivals: behinds.map((behind) => ({ behind, agoTicks: 0 })) }, 0));
  const pollAt = (nowMs) => Object.assign(path, { nowMs }) && sequencesOf(log.poll());
  return { path, log, report, pollAt };
}

test('packets that a report passes over are neither lost nor acked, until another covers them', () => {
  const { path, log, report, pollAt } = sent();
  expect(report(109, [2])).toEqual({ acked: [8, 9] });
  expect([pollAt(5000), log.unsettledCount, log.awaitsFeedback, log.overlookedSinceMs]).toEqual([{}, 10, true, 0]);
  expect(report(107, [1, 2, 2])).toEqual({ acked: [3, 4, 7], lost: [5, 6] });
  expect(report(102, [1, 2])).toEqual({ acked: [2], lost: [0, 1] });
  expect([path.bytesInFlight, log.unsettledCount, log.awaitsFeedback, log.overlookedSinceMs]).toEqual([
    0,
    0,
    false,
    Infinity,
  ]);
});

test('an arrival time acknowledges a packet that the runs do not reach, in its place', () => {
  expect(sent().report(105, [1], [0, 4])).toEqual({ acked: [1, 5] });
});

test('a missing packet may still arrive, a lost one is taken back for a while, and then it is forgotten', () => {
  const { log, report, pollAt } = sent();
  expect(report(104, [1, 4])).toEqual({ acked: [4], lost: [0, 1] });
  expect(report(104, [2, 3])).toEqual({ acked: [3] });
  expect([log.wakeAtMs, log.overlookedSinceMs, pollAt(89), pollAt(90)]).toEqual([90, Infinity, {}, { lost: [2] }]);
  expect(report(104, [5], [4, 2])).toEqual({ recovered: [0, 2] });
  expect([pollAt(99), pollAt(100), log.wakeAtMs]).toEqual([{}, { forgotten: [1] }, Infinity]);
  expect(report(104, [5], [3])).toEqual({});
});

test('sending waits while too many packets are passed over', () => {
  const { log, report } = sent();
  for (let count = 0; count < 4090; count++) log.add('ping');
  report(100 + 4095, [1]);
  expect(log.isFull).toBe(false);
  report(100 + 4097, [1]);
  expect(log.isFull).toBe(true);
  report(100, [1]);
  expect(log.isFull).toBe(false);
});
