import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { delimiter, join } from 'node:path';

const COMMANDS = {
  chromium: ['chromium', 'chromium-browser', 'google-chrome'],
  firefox: ['firefox-esr', 'firefox'],
};

export type BrowserName = keyof typeof COMMANDS;
export const BROWSER_NAMES = Object.keys(COMMANDS) as BrowserName[];

/** None of these changes how video is coded or sent. The last three let WebRTC's two peers meet on loopback. */
const CHROMIUM_FLAGS = [
  '--no-first-run',
  '--disable-gpu',
  '--autoplay-policy=no-user-gesture-required',
  '--disable-background-networking',
  '--disable-component-update',
  '--allow-loopback-in-peer-connection',
  '--use-fake-device-for-media-stream',
  '--use-fake-ui-for-media-stream',
];
const FIREFOX_PREFERENCES = Object.entries({
  // Firefox goes offline by itself on a machine that has only loopback.
  'network.manage-offline-status': false,
  'media.autoplay.default': 0,
  'media.autoplay.block-webaudio': false,
  'media.navigator.streams.fake': true,
  'media.navigator.permission.disabled': true,
})
  .map(([name, value]) => `user_pref("${name}", ${value});`)
  .join('\n');

const whyMissing = (name: BrowserName): string => `no ${name} was found on PATH or at $${name.toUpperCase()}`;

export function findBrowser(name: BrowserName): string | undefined {
  const chosen = process.env[name.toUpperCase()];
  const folders = (process.env.PATH ?? '').split(delimiter);
  const onPath = folders.flatMap((folder) => COMMANDS[name].map((command) => join(folder, command)));
  return (chosen ? [chosen] : onPath).find(existsSync);
}

/** Without it, says that `what` is skipped; or throws, where a browser is required. */
export function hasBrowser(name: BrowserName, what: string): boolean {
  if (findBrowser(name)) return true;
  if (process.env.PACELINE_REQUIRE_BROWSER === '1') throw new Error(`Cannot run ${what}: ${whyMissing(name)}`);
  process.stderr.write(`Skipped ${what}: ${whyMissing(name)}.\n`);
  return false;
}

/** Shows `url` in a new headless browser until `work` is done. No debugger is attached, since it would take CPU. */
export async function withBrowser<Result>(name: BrowserName, url: string, work: Promise<Result>): Promise<Result> {
  const path = findBrowser(name);
  if (!path) throw new Error(whyMissing(name));
  const profile = mkdtempSync(join(tmpdir(), 'paceline-browser-'));
  writeFileSync(join(profile, 'user.js'), FIREFOX_PREFERENCES);
  // Chromium refuses to run its sandbox as root.
  const sandbox = process.getuid?.() === 0 ? ['--no-sandbox'] : [];
  const flags =
    name === 'firefox' ? ['--profile', profile] : [`--user-data-dir=${profile}`, ...CHROMIUM_FLAGS, ...sandbox];
  const browser = spawn(path, ['--headless', ...flags, url], { stdio: 'ignore' });
  const exited = once(browser, 'exit');
  const quitEarly = exited.then(([code]) => Promise.reject(new Error(`${path} quit early, with status ${code}`)));
  try {
    return await Promise.race([work, quitEarly]);
  } finally {
    browser.kill('SIGKILL');
    await exited;
    rmSync(profile, { recursive: true, force: true, maxRetries: 10 });
  }
}
