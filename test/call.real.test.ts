// A short call in each browser, through `npm run compare:webrtc`. The bounds tell a working call from a broken one,
// and leave room for a busy machine: the figures that count are the command's own.
import { execFile } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { expect, test } from 'vitest';
import { hasBrowser } from '../bench/support/browsers.js';

async function compare(...flags) {
  const command = ['scripts/node24.mjs', '--import', 'tsx', 'bench/webrtc/main.ts', 'steady', '--json', ...flags];
  const cwd = fileURLToPath(new URL('..', import.meta.url));
  const { stdout } = await promisify(execFile)(process.execPath, command, { cwd });
  return JSON.parse(stdout)[0];
}

function expectLiveVideo({ framesPerSecond, medianMs, keyFrames, bitrate }) {
  expect(framesPerSecond).toBeGreaterThan(15);
  // The link alone takes 20 ms, so less would mean that the call went round it.
  expect(medianMs).toBeGreaterThan(20);
  expect(medianMs).toBeLessThan(1000);
  expect(keyFrames).toBeLessThanOrEqual(4);
  expect(bitrate).toBeGreaterThan(100e3);
  expect(bitrate).toBeLessThan(2.5e6);
}

test.runIf(hasBrowser('chromium', 'the call in Chromium'))('both systems make a call in Chromium', async () => {
  const { webrtc, paceline } = await compare('--duration', '5s', '--warmup', '2s');
  for (const figures of [webrtc, paceline]) expectLiveVideo(figures);
});

test.runIf(hasBrowser('firefox', 'the call in Firefox'))('the defaults make a call in Firefox', async () => {
  const flags = ['--browser', 'firefox', '--only', 'paceline', '--codec', 'default'];
  expectLiveVideo((await compare(...flags, '--duration', '12s', '--warmup', '7s')).paceline);
});
