import { existsSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { type Browser, chromium } from 'playwright-core';

const NAMES = ['chromium', 'chromium-browser', 'google-chrome'];
const onPath = (process.env.PATH ?? '').split(delimiter).flatMap((folder) => NAMES.map((name) => join(folder, name)));
const executablePath = (process.env.CHROMIUM ? [process.env.CHROMIUM] : onPath).find(existsSync);

/** Without one it says that `what` is skipped; or throws, where a browser is required. */
export function hasChromium(what: string): boolean {
  if (executablePath) return true;
  const cause = 'no Chromium was found on PATH or at $CHROMIUM';
  if (process.env.PACELINE_REQUIRE_BROWSER === '1') throw new Error(`Cannot run ${what}: ${cause}`);
  process.stderr.write(`Skipped ${what}: ${cause}.\n`);
  return false;
}

export interface Chromium extends Pick<Browser, 'newPage'> {
  kill(): Promise<void>;
}

/** It has a made-up camera, which pages may use unasked. `kill` ends it with no goodbye to anyone. */
export async function launchChromium(): Promise<Chromium> {
  const args = ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'];
  const server = await chromium.launchServer({ executablePath, args, host: '127.0.0.1' });
  const browser = await chromium.connect(server.wsEndpoint());
  return { newPage: (options) => browser.newPage(options), kill: () => server.kill() };
}
