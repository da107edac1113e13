import { expect, test } from 'vitest';
import { seededRandom } from '../testing/call.js';
import { Playout } from './playout.js';

const STEP_MS = 40;

/** `play` takes the network's delay for each frame, and lists how long each waited and the gap before it. */
function screen(minDelayMs = 0, maxDelayMs = 200) {
  const playout = new Playout(minDelayMs, maxDelayMs);
  const state = { capturedAtMs: 0, playedAtMs: 0, skewMs: 5e6 };
  const play = (frames, networkMs, repairRttMs = 0) =>
    Array.from({ length: frames }, (_, index) => {
      state.capturedAtMs += STEP_MS;
      const timestampMs = state.capturedAtMs + state.skewMs;
      const readyAtMs = state.capturedAtMs + networkMs(index);
      const atMs = Math.max(playout.playAtMs(timestampMs, readyAtMs), readyAtMs, state.playedAtMs);
      playout.onPlayed(timestampMs, readyAtMs, atMs, repairRttMs);
      const gapMs = atMs - state.playedAtMs;
      state.playedAtMs = atMs;
      return { waitMs: atMs - readyAtMs, gapMs };
    });
  return { playout, play, state };
}

test('adds nothing on a steady path but the minimum', () => {
  expect(
    new Set(
      screen()
        .play(200, () => 30)
        .map(({ waitMs }) => waitMs),
    ),
  ).toEqual(new Set([0]));
  expect(
    new Set(
      screen(50)
        .play(200, () => 30)
        .map(({ waitMs }) => waitMs),
    ),
  ).toEqual(new Set([50]));
});

test('evens out jitter with about as much delay as there is jitter', () => {
  const { playout, play } = screen();
  const random = seededRandom(1);
  const frames = play(1000, () => 30 + 60 * random()).slice(100);
  expect(frames.filter(({ gapMs }) => Math.abs(gapMs - STEP_MS) > 5).length).toBeLessThan(0.02 * frames.length);
  expect(playout.delayMs).toBeGreaterThan(50);
  expect(playout.delayMs).toBeLessThan(60);
});

test('does not grow for a rare late frame', () => {
  const { playout, play } = screen();
  play(500, (index) => (index % 100 === 50 ? 65 : 30));
  expect(playout.delayMs).toBe(0);
});

test('stops at the maximum, and shrinks smoothly once the jitter has gone', () => {
  const { playout, play } = screen(0, 100);
  play(200, (index) => 30 + 200 * (index % 2));
  expect(playout.delayMs).toBe(100);
  const calm = play(300, () => 30).slice(20);
  expect(Math.min(...calm.map(({ gapMs }) => gapMs))).toBeGreaterThanOrEqual(0.95 * STEP_MS);
  expect(playout.delayMs).toBe(0);
});

/** Frames queue behind one that is `lateMs` late, and catch up by 20 ms each. */
const spike = (lateMs) => (index) => 30 + Math.max(0, lateMs - 20 * index);

test.each([
  ['the first key frame', 0, 240],
  ['a late frame', 100, 240],
  ['a stall', 100, 1000],
])('holds no frame back a second after %s has drained', (_, framesBefore, lateMs) => {
  const { play } = screen();
  play(framesBefore, () => 30);
  play(lateMs / 20 + 25, spike(lateMs));
  expect(Math.max(...play(50, () => 30).map(({ waitMs }) => waitMs))).toBe(0);
});

test('a spike that keeps coming stops freezing the picture, for a part of its length in delay', () => {
  const { play, playout } = screen();
  play(100, () => 30);
  const longestGapMs = () => Math.max(...play(60, spike(200)).map(({ gapMs }) => gapMs));
  const gapsMs = Array.from({ length: 6 }, longestGapMs);
  expect(gapsMs[0]).toBe(STEP_MS + 200);
  expect(Math.max(...gapsMs.slice(2))).toBeLessThan(STEP_MS + 150);
  expect(playout.delayMs).toBeLessThan(100);
});

test.each([
  ['retransmissions on a long path', 200, true],
  ['repairs that were lost once themselves', 90, true],
  ['unlucky repairs on a short one', 40, false],
  ["a queue's spikes", 0, false],
])('%s that come 8 s apart are waited for only if the next will be as slow', (_, repairRttMs, isCovered) => {
  const { play } = screen();
  play(100, () => 30);
  const gapsMs = Array.from({ length: 4 }, () =>
    Math.max(...play(200, spike(230), repairRttMs).map(({ gapMs }) => gapMs)),
  );
  expect(Math.max(...gapsMs.slice(2)) < STEP_MS + 150).toBe(isCovered);
  expect(play(900, () => 30).at(-1).waitMs).toBe(0);
});

test('a quicker repair does not make it forget two slow ones', () => {
  const { play } = screen();
  play(100, () => 30);
  for (const networkMs of [260, 260, 185]) play(200, spike(networkMs), 150);
  expect(Math.max(...play(200, spike(260), 150).map(({ gapMs }) => gapMs))).toBeLessThan(STEP_MS + 150);
});

test('repairs are no longer waited for once the round trip proves to be short', () => {
  const { play } = screen();
  play(100, () => 30);
  for (let repair = 0; repair < 2; repair++) play(200, spike(230), 200);
  expect(play(1, () => 30)[0].waitMs).toBeGreaterThan(50);
  expect(play(200, () => 30, 40).at(-1).waitMs).toBe(0);
});

test('a queue that comes and goes holds no frame for much longer than its peak', () => {
  const queueMs = (index) => Math.max(0, Math.min(5 * (index % 45), 40, 190 - 5 * (index % 45)));
  const frames = screen().play(900, queueMs);
  expect(Math.max(...frames.map(({ waitMs }, index) => queueMs(index) + waitMs).slice(180))).toBeLessThanOrEqual(45);
});

test('the first frame after a pause of the source is shown at once, and the delay then grows back', () => {
  const { playout, play, state } = screen();
  const jitter = (index) => 30 + 80 * (index % 2);
  play(200, jitter);
  expect(play(1, jitter)[0].waitMs).toBe(80);
  state.capturedAtMs += 1000;
  expect(play(20, jitter)[0].waitMs).toBe(0);
  expect(playout.delayMs).toBe(80);
});

test.each([1e9, -1e9])('timestamps that jump by %s ms hold no frame beyond the maximum', (jumpMs) => {
  const { playout, play, state } = screen();
  play(200, () => 30);
  state.skewMs += jumpMs;
  expect(Math.max(...play(300, () => 30).map(({ waitMs }) => waitMs))).toBeLessThanOrEqual(200);
  expect(playout.delayMs).toBeCloseTo(0);
});
