// Runs the demo as `npm run demo` does, and works its page.
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import type { Session, SessionStats } from 'paceline';
import type { AudioReceiver, VideoReceiver, VideoSender } from 'paceline/media';
import type { Page } from 'playwright-core';
import type { Chromium } from './chromium.js';

/** Globals of the demo's page. */
declare const call: { session: Session; video: VideoSender };
declare const tiles: Map<string, { video: VideoReceiver; audio: AudioReceiver }>;

export interface DemoServer {
  readonly url: string;
  stop(): Promise<void>;
}

export interface DemoPage {
  readonly page: Page;
  /** What the page has thrown. */
  readonly errors: readonly string[];
  preset(name: string, direction?: 'up' | 'down'): Promise<void>;
  /** The receivers are those of the first peer. */
  read(): Promise<{
    atMs: number;
    session: SessionStats;
    sender: ReturnType<VideoSender['stats']>;
    receiver?: ReturnType<VideoReceiver['stats']>;
    sound?: ReturnType<AudioReceiver['stats']>;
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
    async preset(name, direction = 'up'): Promise<void> {
      await page.dispatchEvent(`#${direction}`, 'click');
      await page.getByRole('button', { name }).dispatchEvent('click');
    },
    read: () =>
      page.evaluate(() => ({
        atMs: performance.now(),
        session: call.session.stats(),
        sender: call.video.stats(),
        receiver: [...tiles.values()][0]?.video.stats(),
        sound: [...tiles.values()][0]?.audio.stats(),
      })),
  };
}
