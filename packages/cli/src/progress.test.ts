import { expect, onTestFinished, test, vi } from 'vitest';
import { startProgress } from './progress.js';

/** What a job that takes `totalMs` logs in its first `watchedMs`. */
async function logOf(totalMs, watchedMs, expectedMs) {
  onTestFinished(() => vi.restoreAllMocks());
  const lines = [];
  let nowMs = 0;
  vi.spyOn(performance, 'now').mockImplementation(() => nowMs);
  vi.spyOn(process.stderr, 'write').mockImplementation((text) => lines.push(`${nowMs} ${text.trim()}`));
  const progress = await startProgress('job', expectedMs);
  for (; nowMs <= watchedMs; nowMs += 100) progress.update(nowMs / totalMs);
  return lines;
}

test('a run of hours says so after two seconds, and then shows progress', async () => {
  expect(await logOf(5 * 3_600_000, 20_000)).toEqual([
    '2000 job: this will take about 5 hours. Ctrl-C stops it.',
    '10000 job: 0.056%, about 5 hours left',
    '20000 job: 0.11%, about 5 hours left',
  ]);
});

test('a short run gives no warning', async () => {
  expect(await logOf(40_000, 15_000)).toEqual(['10000 job: 25%, about 30 seconds left']);
});

test('a run that is known to be long says so before it starts, and once', async () => {
  expect(await logOf(3 * 86_400_000, 5000, 2 * 86_400_000)).toEqual([
    '0 job: this will take about 2 days. Ctrl-C stops it.',
  ]);
});
