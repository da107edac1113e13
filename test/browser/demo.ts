// Runs the demo as `npm run demo` does, and works its page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';

export async function spawnDemo() {
  const child = spawn(process.execPath, ['scripts/node24.mjs', '--import', 'tsx', 'examples/demo/main.ts'], {
    cwd: fileURLToPath(new URL('../..', import.meta.url)),
    stdio: ['ignore', 'pipe', 'inherit'],
  });
  const exited = once(child, 'exit');
  const [line] = await Promise.race([once(createInterface(child.stdout), 'line'), exited]);
  const [url] = /http:\S+/.exec(line) ?? [];
  if (!url) throw new Error(`the demo printed no URL, but: ${line}`);
  return {
    url,
    link: async () => (await fetch(`${url}api/link`)).json(),
    async stop() {
      child.kill();
      await exited;
    },
  };
}

/** Resolves when the page shows video. `errors` gathers what it throws. */
export async function openDemo(browser, url, viewport = { width: 700, height: 300 }) {
  const page = await browser.newPage({ viewport });
  const errors = [];
  page.on('pageerror', (error) => errors.push(error.message));
  await page.goto(url);
  await page.waitForSelector('#status[data-state=live]');
  return {
    page,
    errors,
    preset: (name) => page.getByRole('button', { name }).dispatchEvent('click'),
    read: () =>
      page.evaluate(() => ({
        atMs: performance.now(),
        session: call.session.stats(),
        sender: call.sender.stats(),
        receiver: call.receiver.stats(),
      })),
  };
}
