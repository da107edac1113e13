import { createRandom } from 'paceline/sim';
import { expect, test } from 'vitest';
import { LossLimit } from './loss-limit.js';
import { acked, BYTES, delayOf, every, feedback } from './testing/packets.js';

const WANTED_BYTES_PER_MS = 500;

/** Sends what the limit allows. Gives the rate sent and the share lost from `fromMs` on. */
function run(isLost, fromMs, toMs) {
  const limit = new LossLimit();
  const capacity = { deliveredBytesPerMs: WANTED_BYTES_PER_MS, responsiveness: 0 };
  const counts = { sent: 0, lost: 0 };
  let creditBytes = 0;
  let sequence = 0;
  every(2, 0, toMs, (nowMs) => {
    creditBytes += 2 * Math.min(limit.bytesPerMsAt(nowMs), WANTED_BYTES_PER_MS);
    capacity.deliveredBytesPerMs *= 0.99;
    if (creditBytes < BYTES) return;
    creditBytes -= BYTES;
    const packets = [acked(nowMs, 0, { sequence: sequence++ })];
    const lost = isLost(nowMs, sequence);
    if (!lost) capacity.deliveredBytesPerMs += BYTES / 200;
    if (nowMs >= fromMs) Object.assign(counts, { sent: counts.sent + 1, lost: counts.lost + lost });
    limit.onFeedback(feedback(lost ? { lost: packets } : { acked: packets }), capacity, delayOf(0), 200, nowMs);
  });
  return { bytesPerMs: (counts.sent * BYTES) / (toMs - fromMs), lossRate: counts.lost / counts.sent };
}

test.each([30, 200, 400])('settles just under a policer of %d bytes a millisecond', (bytesPerMs) => {
  let tokens = 0;
  let lastMs = 0;
  const isPoliced = (nowMs) => {
    tokens = Math.min(tokens + bytesPerMs * (nowMs - lastMs), 10 * BYTES);
    lastMs = nowMs;
    if (tokens < BYTES) return true;
    tokens -= BYTES;
    return false;
  };
  const result = run(isPoliced, 30_000, 90_000);
  expect(result.bytesPerMs / bytesPerMs).toBeGreaterThan(0.88);
  expect(result.lossRate).toBeLessThan(0.06);
});

test.each([300, 2000])('a spell of %d ms in which half is lost is forgotten within 2 s', (spellMs) => {
  const isLost = (nowMs, sequence) => nowMs > 10_000 && nowMs < 10_000 + spellMs && sequence % 2 === 0;
  expect(run(isLost, 12_000 + spellMs, 13_000 + spellMs).bytesPerMs).toBe(WANTED_BYTES_PER_MS);
});

test.each([0.05, 0.08])('loss by chance of %f sets no limit', (lossRate) => {
  const random = createRandom(1, 'loss');
  expect(run(() => random() < lossRate, 0, 120_000).bytesPerMs).toBeGreaterThan(0.995 * WANTED_BYTES_PER_MS);
});

test.each([50, 15])('the loss of every %dth packet, whatever the rate, costs little', (loseEvery) => {
  expect(run((_, sequence) => sequence % loseEvery === 0, 0, 60_000).bytesPerMs).toBeGreaterThan(
    0.95 * WANTED_BYTES_PER_MS,
  );
});
