import { type Browser, chromium } from 'playwright-core';
import { findBrowser, hasBrowser } from './browsers.js';

export const hasChromium = (what: string): boolean => hasBrowser('chromium', what);

export interface Chromium extends Pick<Browser, 'newPage'> {
  kill(): Promise<void>;
}

/** It has a made-up camera, which pages may use unasked. `kill` ends it with no goodbye to anyone. */
export async function launchChromium(): Promise<Chromium> {
  const args = ['--use-fake-device-for-media-stream', '--use-fake-ui-for-media-stream'];
  const server = await chromium.launchServer({ executablePath: findBrowser('chromium'), args, host: '127.0.0.1' });
  const browser = await chromium.connect(server.wsEndpoint());
  return { newPage: (options) => browser.newPage(options), kill: () => server.kill() };
}
