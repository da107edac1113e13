// Takes the docs' picture of the demo: one window and its echo, while its links change.
//   node --import tsx bench/demo-picture.ts [FILE.png]
import { setTimeout as sleep } from 'node:timers/promises';
import { launchChromium } from './support/chromium.js';
import { openDemo, spawnDemo } from './support/demo.js';

const PHASE_MS = 11_000;
const STEPS = [
  ['Congested', 'up'],
  ['Broadband', 'up'],
  ['Lossy', 'down'],
] as const;

const [server, browser] = await Promise.all([spawnDemo(), launchChromium()]);
try {
  const { page, preset } = await openDemo(browser, server.url, { width: 1280, height: 860 });
  await page.click('#listen');
  for (const [name, direction] of STEPS) {
    await sleep(PHASE_MS);
    await preset(name, direction);
  }
  await sleep(PHASE_MS);
  await page.screenshot({ path: process.argv[2] ?? 'docs/images/demo.png' });
} finally {
  await Promise.all([browser.kill(), server.stop()]);
}
