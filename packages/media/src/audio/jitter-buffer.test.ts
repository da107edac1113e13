import { expect, test } from 'vitest';
import { seededRandom } from '../../../core/src/testing/pair.js';
import { JitterBuffer } from './jitter-buffer.js';

const SEEDS = [1, 2];
/** The source's clock has another origin. */
const ORIGIN_MS = 5e6;

/** `transit` gives each frame's time on the way, or undefined to lose it. `capturedAt` is by the output's clock. */
function play({ seconds = 30, transit, capturedAt = (number) => 20 * number, stamp = capturedAt, ...options }) {
  const { minDelayMs = 0, maxDelayMs = 400, pictureMs = -Infinity } = options;
  const counts = { framesReceived: 0, framesDropped: 0, playedMs: 0, concealedMs: 0 };
  const buffer = new JitterBuffer({ minDelayMs, maxDelayMs }, counts);
  buffer.pictureOffsetMs = pictureMs - ORIGIN_MS;
  const arrivals = Array.from({ length: 50 * seconds }, (_, number) => ({ number, atMs: capturedAt(number) }))
    .map(({ number, atMs }) => ({ number, atMs: atMs + transit(atMs, number) }))
    .filter(({ atMs }) => !Number.isNaN(atMs))
    .sort((a, b) => b.atMs - a.atMs);
  const blocks = [];
  for (let nowMs = 0; arrivals.length > 0 || buffer.deadlineMs < Infinity; ) {
    nowMs = Math.max(nowMs, Math.min(arrivals.at(-1)?.atMs ?? Infinity, buffer.deadlineMs));
    while (arrivals.at(-1)?.atMs <= nowMs) {
      const { number } = arrivals.pop();
      buffer.add({ number, timestampMs: ORIGIN_MS + stamp(number), data: Uint32Array.of(0xfb, number) }, nowMs);
    }
    for (let packet = buffer.take(nowMs); packet; packet = buffer.take(nowMs)) {
      const block = buffer.place([new Float32Array(960)], nowMs);
      if (!block) continue;
      const number = packet[1];
      const endMs = block.atMs + block.planes[0].length / 48;
      expect.assert(block.atMs >= nowMs && block.atMs >= (blocks.at(-1)?.endMs ?? 0), 'a block is late or overlaps');
      blocks.push({ number, packet, atMs: block.atMs, endMs, delayMs: block.atMs - capturedAt(number) });
    }
  }
  const frames = blocks.filter(({ number }) => number !== undefined);
  const delaysMs = (fromMs, toMs = Infinity) =>
    frames.filter(({ atMs }) => atMs >= fromMs && atMs < toMs).map(({ delayMs }) => delayMs);
  return { counts, blocks, frames, delaysMs, concealed: counts.concealedMs / counts.playedMs };
}

const stretchesOf = (frames) => frames.filter(({ atMs, endMs }) => Math.abs(endMs - atMs - 20) > 1).length;

test('on a steady path, every frame plays untouched, 35 ms after it arrives', () => {
  const { frames, counts, delaysMs } = play({ transit: () => 50 });
  expect(counts).toEqual({ framesReceived: 1500, framesDropped: 0, playedMs: 30_000, concealedMs: 0 });
  expect(new Set(delaysMs(0))).toEqual(new Set([85]));
  expect(stretchesOf(frames)).toBe(0);
});

test.for(SEEDS.flatMap((seed) => [30, 100, 250].map((jitterMs) => ({ seed, jitterMs }))))(
  'with $jitterMs ms of jitter that reorders, it plays in order and waits little longer (seed $seed)',
  ({ seed, jitterMs }) => {
    const random = seededRandom(seed);
    const { frames, concealed, delaysMs } = play({ seconds: 60, transit: () => 50 + jitterMs * random() });
    expect(concealed).toBeLessThan(0.01);
    expect(frames.every(({ number }, index) => index === 0 || number > frames[index - 1].number)).toBe(true);
    expect(Math.max(...delaysMs(5000))).toBeLessThan(50 + jitterMs + 65);
    expect(stretchesOf(frames.slice(250))).toBeLessThan(10);
  },
);

test('a lost frame is concealed in its place, by an empty packet of the same kind', () => {
  const { blocks, counts, delaysMs } = play({ seconds: 2, transit: (_, number) => (number % 30 > 27 ? NaN : 50) });
  expect(blocks.slice(27, 31).map(({ number }) => number)).toEqual([27, undefined, undefined, 30]);
  expect([...blocks[28].packet]).toEqual([0xf8]);
  expect(counts.concealedMs).toBe(120);
  expect(new Set(delaysMs(0))).toEqual(new Set([85]));
});

test('the delay comes down again when the jitter ends', () => {
  const random = seededRandom(1);
  const { delaysMs } = play({ transit: (atMs) => 50 + (atMs < 10_000 ? 200 * random() : 0) });
  expect(Math.min(...delaysMs(5000, 10_000))).toBeGreaterThan(240);
  expect(Math.max(...delaysMs(21_000))).toBeLessThanOrEqual(105);
});

test.for([-2000, 2000].flatMap((ppm) => [true, false].map((isCounted) => ({ ppm, isCounted }))))(
  'a source that drifts by $ppm ppm neither runs dry nor piles up (stamped by counting: $isCounted)',
  ({ ppm, isCounted }) => {
    const capturedAt = (number) => 20 * number * (1 + ppm / 1e6);
    const random = seededRandom(ppm);
    const stamp = isCounted ? (number) => 20 * number : capturedAt;
    const { counts, delaysMs } = play({ seconds: 100, capturedAt, stamp, transit: () => 50 + 10 * random() });
    expect(counts.concealedMs).toBeLessThan(100);
    expect(counts.framesDropped).toBe(0);
    // The slowest transit, the lead, the slack, and the drift within the memory.
    expect(Math.max(...delaysMs(0))).toBeLessThan(60 + 35 + 20 + 16 + 1);
  },
);

test('an outage counts as concealed for its whole length, and a pause of the source not at all', () => {
  const outage = play({ transit: (atMs) => (atMs >= 5000 && atMs < 8000 ? NaN : 50) });
  expect(outage.counts.concealedMs).toBe(3000);
  expect(outage.blocks.length - outage.frames.length).toBeLessThanOrEqual(12);
  for (const pauseMs of [60, 3000]) {
    const pause = play({ capturedAt: (number) => 20 * number + (number > 250 ? pauseMs : 0), transit: () => 50 });
    expect(pause.counts.concealedMs).toBe(0);
    expect(new Set(pause.delaysMs(0))).toEqual(new Set([85]));
  }
});

test('one spike of delay is let go of within seconds', () => {
  const { delaysMs } = play({ transit: (atMs) => (atMs >= 12_000 && atMs < 12_600 ? 300 : 50) });
  expect(Math.max(...delaysMs(16_000))).toBeLessThanOrEqual(105);
});

test('after a stall, it skips what is stale and catches up', () => {
  const { delaysMs } = play({ transit: (atMs) => (atMs >= 5000 && atMs < 8000 ? 8050 - atMs : 50) });
  expect(Math.max(...delaysMs(8800))).toBeLessThanOrEqual(50 + 600);
  expect(Math.max(...delaysMs(20_000))).toBeLessThanOrEqual(105);
});

test.for([
  [50, 1500],
  [1500, 50],
])('it follows a route that changes from %i to %i ms', ([beforeMs, afterMs]) => {
  const { delaysMs } = play({ transit: (atMs) => (atMs < 5000 ? beforeMs : afterMs) });
  expect(delaysMs(20_000).length).toBeGreaterThan(450);
  expect(Math.max(...delaysMs(20_000))).toBeLessThanOrEqual(afterMs + 55);
});

test.for([
  [{ minDelayMs: 150 }, 200],
  [{ pictureMs: 250 }, 250],
  [{ pictureMs: 5000, maxDelayMs: 300 }, 350],
])('with %o it plays %i ms after capture', ([options, delayMs]) => {
  expect(new Set(play({ seconds: 5, transit: () => 50, ...options }).delaysMs(0))).toEqual(new Set([delayMs]));
});

test.for(SEEDS)('no timestamps or flood make it hold more than its limit (seed %i)', (seed) => {
  const random = seededRandom(seed);
  const { blocks } = play({ seconds: 20, capturedAt: () => 0, stamp: () => 1e9 * (random() - 0.5), transit: () => 0 });
  expect(blocks.length).toBeGreaterThan(0);
  expect(blocks.at(-1).endMs).toBeLessThan(1000);
});
