// Runs the demo as `npm run demo` does, and works its page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Session, SessionStats } from 'paceline';
import type { VideoReceiver, VideoSender } from 'paceline/media';
import type { Page } from 'playwright-core';
import type { Chromium } from './chromium.js';

/** A global of the demo's page. */
declare const call: { session: Session; sender: VideoSender; receiver: VideoReceiver };

export interface DemoServer {
  readonly url: string;
  link(): Promise<unknown>;
  stop(): Promise<void>;
}

export interface DemoPage {
  readonly page: Page;
  /** What the page has thrown. */
  readonly errors: readonly string[];
  preset(name: string): Promise<void>;
  read(): Promise<{
    atMs: number;
    session: SessionStats;
    sender: ReturnType<VideoSender['stats']>;
    receiver: ReturnType<VideoReceiver['stats']>;
  }>;
}

export async function spawnDemo(): Promise<DemoServer> {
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
    async stop(): Promise<void> {
      child.kill();
      await exited;
    },
  };
}

/** Resolves when the page shows video. */
export async function openDemo(
  browser: Chromium,
  url: string,
  viewport = { width: 700, height: 300 },
): Promise<DemoPage> {
  const page = await browser.newPage({ viewport });
  const errors: string[] = [];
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
