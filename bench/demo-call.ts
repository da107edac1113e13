// Measures the demo on a link that goes from 3 to 1 Mbit/s and back, for the table in docs/browser.md.
//   node --import tsx bench/demo-call.ts [CONTROLLER...] [--screenshot FILE.png]
import { setTimeout as sleep } from 'node:timers/promises';
import { parseArgs } from 'node:util';
import { type Chromium, launchChromium } from './support/chromium.js';
import { openDemo, spawnDemo } from './support/demo.js';

const WARM_UP_MS = 8000;
const PHASE_MS = 10_000;

type Row = Record<string, string | number>;

async function measure(browser: Chromium, url: string, controller: string, screenshot?: string): Promise<Row[]> {
  const { page, preset, read } = await openDemo(browser, url, { width: 1280, height: 860 });
  await page.selectOption('#controller', controller);
  await sleep(WARM_UP_MS);
  const delays = await page.evaluateHandle(() => {
    const delaysMs: number[] = [];
    const screen = document.querySelector<HTMLCanvasElement>('#received')?.getContext('2d') as CanvasRenderingContext2D;
    const draw = screen.drawImage;
    screen.drawImage = (frame: VideoFrame, ...place: number[]): void => {
      delaysMs.push(performance.now() - frame.timestamp / 1000);
      Reflect.apply(draw, screen, [frame, ...place]);
    };
    return delaysMs;
  });
  const rows: Row[] = [];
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
      medianDelayMs: Math.round(delaysMs[delaysMs.length >> 1] ?? NaN),
      p95DelayMs: Math.round(delaysMs[Math.floor(0.95 * delaysMs.length)] ?? NaN),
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
  const rows: Row[] = [];
  for (const controller of positionals.length > 0 ? positionals : ['glide', 'cubic', 'uncontrolled']) {
    rows.push(...(await measure(browser, server.url, controller, rows.length === 0 ? values.screenshot : undefined)));
  }
  console.table(rows);
} finally {
  await Promise.all([browser.kill(), server.stop()]);
}
