import { expect, test } from 'vitest';
import { Emulator } from './emulator.js';

/** Packets arrive 10 ms apart on a path of 100 ms. */
function emulate(window, threshold = Infinity) {
  const rounds = [];
  const run = { rounds, decreases: 0, nowMs: 0 };
  const emulator = new Emulator(
    window,
    { rttMs: 100, rttDeviationMs: 0, interarrivalMs: 10 },
    { onRound: (...round) => rounds.push(round), onDecrease: () => run.decreases++ },
  );
  emulator.threshold = threshold;
  const arrive = (...sequences) => {
    for (const sequence of sequences) {
      run.nowMs += 10;
      emulator.onPacket(sequence, run.nowMs, true);
    }
    return emulator.state;
  };
  return Object.assign(run, { emulator, arrive });
}

const range = (from, to) => Array.from({ length: to - from }, (_, index) => from + index);

test('slow start doubles the window each round, and gives way at the threshold', () => {
  const { emulator, arrive, rounds } = emulate(1, 16);
  expect(emulator.state).toBe('slow-start-ready');
  expect(arrive(...range(0, 7))).toBe('slow-start');
  expect(rounds.map(([packets]) => packets)).toEqual([1, 2, 4]);
  expect(arrive(...range(7, 15))).toBe('congestion-avoidance');
  arrive(...range(15, 31));
  expect(emulator.window).toBe(17);
});

test('a round lasts an RTT on paper, however slowly its packets come', () => {
  const run = emulate(4);
  for (const sequence of range(0, 4)) {
    run.nowMs += 150;
    run.arrive(sequence);
  }
  expect(run.rounds).toEqual([[4, 100]]);
});

test('three packets past a gap halve the window, once for all the losses of an RTT', () => {
  const run = emulate(19);
  expect(run.arrive(0, 2, 3)).toBe('gap');
  expect(run.arrive(4)).toBe('fast-recovery');
  expect(run.arrive(6, 9, 10, 11)).toBe('fast-recovery');
  run.nowMs += 100;
  run.emulator.advance(run.nowMs);
  expect(run.emulator).toMatchObject({ state: 'congestion-avoidance-ready', window: 10, threshold: 10 });
  expect(run.arrive(20)).toBe('congestion-avoidance');
  expect(run.decreases).toBe(1);
});

test('a packet that was only late leaves no trace', () => {
  const [ordered, reordered] = [emulate(10, 10), emulate(10, 10)];
  ordered.arrive(...range(0, 12));
  reordered.arrive(0, 1, 3, 4, 2, 5, 8, 6, 7, 9, 10, 11);
  expect(reordered.emulator).toMatchObject({ state: 'congestion-avoidance', window: ordered.emulator.window });
  expect(reordered.rounds).toEqual(ordered.rounds);
});

test('a gap that too few packets follow is a time-out, which doubles when repeated', () => {
  const run = emulate(9);
  const timeOut = (sequence) => {
    run.arrive(sequence, sequence + 2);
    run.nowMs += 1000;
    run.emulator.advance(run.nowMs);
    expect(run.emulator).toMatchObject({ state: 'timeout', window: 1 });
    run.nowMs += 100;
    run.emulator.advance(run.nowMs);
    expect(run.emulator.state).toBe('slow-start-ready');
  };
  timeOut(0);
  expect(run.emulator.threshold).toBe(5);
  run.emulator.resize(9);
  timeOut(3);
  expect(run.rounds).toEqual([
    [10, 300],
    [10, 600],
  ]);
});

test("losing a whole window is a time-out, by a window's worth of arrivals at the latest", () => {
  const { arrive } = emulate(5);
  expect(arrive(0, ...range(50, 57))).toBe('gap');
  expect(arrive(57)).toBe('timeout');
});

test.each([
  [1, 'slow-start'],
  [2, 'timeout'],
])('after a long silence, packet %i leads to %s', (sequence, state) => {
  const run = emulate(10);
  run.arrive(0);
  run.nowMs += 5000;
  expect(run.arrive(sequence)).toBe(state);
});

test('the window does not grow while the rate is unused', () => {
  const { emulator } = emulate(10);
  for (const sequence of range(0, 100)) emulator.onPacket(sequence, sequence, false);
  expect(emulator.window).toBe(10);
});

test('delay halves the window once an RTT, down to half of what is in flight', () => {
  const { emulator } = emulate(40);
  const windows = [0, 50, 100, 200, 300].map((nowMs) => {
    emulator.onCongestion(nowMs);
    return emulator.window;
  });
  expect(windows).toEqual([20, 20, 10, 5, 5]);
});
