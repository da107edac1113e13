// Measures the demo on a link that goes from 3 to 1 Mbit/s and back, for the table in docs/browser.md.
//   node --import tsx test/browser/measure.ts [CONTROLLER...] [--screenshot FILE.png]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { launchChromium } from './chromium.js';
import { openDemo, spawnDemo } from './demo.js';

const WARM_UP_MS = 8000;
const PHASE_MS = 10_000;

async function measure(browser, url, controller, screenshot) {
  const { page, preset, read } = await openDemo(browser, url, { width: 1280, height: 860 });
  await page.selectOption('#controller', controller);
  await sleep(WARM_UP_MS);
  const delays = await page.evaluateHandle(() => {
    const delaysMs = [];
    const screen = document.querySelector('#received').getContext('2d');
    screen.drawImage = (frame, ...place) => {
      delaysMs.push(performance.now() - frame.timestamp / 1000);
      CanvasRenderingContext2D.prototype.drawImage.call(screen, frame, ...place);
    };
    return delaysMs;
  });
  const rows = [];
  for (const link of ['Broadband', 'Congested', 'Broadband']) {
    if (rows.length > 0) await preset(link);
    const before = await read();
    await sleep(PHASE_MS);
    const after = await read();
    const delaysMs = (await delays.evaluate((all) => all.splice(0))).sort((a, b) => a - b);
    const elapsedMs = after.atMs - before.atMs;
    rows.push({
      controller,
      link,
      encodedMegabits: Number(((after.sender.bytesSent - before.sender.bytesSent) / 125 / elapsedMs).toFixed(2)),
      framesShownPerSecond: Math.round((1000 * delaysMs.length) / elapsedMs),
      medianDelayMs: Math.round(delaysMs[delaysMs.length >> 1]),
      p95DelayMs: Math.round(delaysMs[Math.floor(0.95 * delaysMs.length)]),
    });
  }
  if (screenshot) {
    await preset('Lossy');
    await sleep(PHASE_MS);
    await page.screenshot({ path: screenshot });
    await preset('Broadband');
    await sleep(500);
  }
  await page.goto('about:blank');
  return rows;
}

const { values, positionals } = parseArgs({ options: { screenshot: { type: 'string' } }, allowPositionals: true });
const [server, browser] = await Promise.all([spawnDemo(), launchChromium()]);
try {
  const rows = [];
  for (const controller of positionals.length > 0 ? positionals : ['glide', 'cubic', 'uncontrolled']) {
    rows.push(...(await measure(browser, server.url, controller, rows.length === 0 && values.screenshot)));
  }
  console.table(rows);
} finally {
  await Promise.all([browser.kill(), server.stop()]);
}
