// Runs the server and the client of docs/call.md as they are printed, but on a free port.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { createInterface } from 'node:readline';
import { build } from 'esbuild';
import { expect, onTestFinished, test } from 'vitest';
import { hasChromium, launchChromium } from '../bench/support/chromium.js';

const PATIENTLY = { timeout: 25_000, interval: 100 };
const [server, client] = [...readFileSync('docs/call.md', 'utf8').matchAll(/^```ts\n([\s\S]*?)^```/gm)].map(
  ([, code]) => code,
);
const bundle = async (contents, options = {}) =>
  (await build({ stdin: { contents, loader: 'ts', resolveDir: '.' }, format: 'esm', write: false, ...options }))
    .outputFiles[0].text;

test.runIf(hasChromium('the test of the guide to a call'))('two windows see and hear each other', async () => {
  const script = await bundle(`${server.replace('4433', '0')} console.log(server.port);`);
  const relay = spawn(process.execPath, ['scripts/node24.mjs', '--import', 'tsx', '--input-type=module', '-e', script]);
  onTestFinished(() => void relay.kill());
  const lines = createInterface(relay.stdout)[Symbol.asyncIterator]();
  const [hash, port] = [(await lines.next()).value, (await lines.next()).value];
  const filled = client.replace('4433', port).replace('the hash that the server printed', hash);
  const code = await bundle(`${filled} Object.assign(window, { session, sound, stream });`, { bundle: true });
  const site = createServer((_, response) => {
    response.setHeader('content-type', 'text/html').end(`<canvas></canvas><script type="module">${code}</script>`);
  });
  await once(site.listen(0, '127.0.0.1'), 'listening');
  const browser = await launchChromium();
  onTestFinished(() => Promise.all([browser.kill(), site.close()]).then(() => {}));

  const pages = [await browser.newPage(), await browser.newPage()];
  for (const page of pages) await page.goto(`http://127.0.0.1:${site.address().port}/`);
  for (const page of pages) {
    // Chromium's made-up camera is green.
    const corner = (canvas) => [
      ...canvas.getContext('2d').getImageData(canvas.width - 9, canvas.height - 9, 1, 1).data,
    ];
    await expect
      .poll(() => page.$eval('canvas', corner), PATIENTLY)
      .toSatisfy(([red, green]) => green > 100 && red < 60);
    const heardMs = () => window.sound && sound.stats().playedMs - sound.stats().concealedMs;
    await expect.poll(() => page.evaluate(heardMs), PATIENTLY).toBeGreaterThan(500);
  }
  await pages[0].evaluate(() => session.close());
  await expect.poll(() => pages[1].evaluate(() => stream.active), PATIENTLY).toBe(false);
});
