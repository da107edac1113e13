// A real decoder given a frame without its reference seldom reports an error: it paints rubbish. So these compare
// pixels with those of a receiver that lost nothing.
import { fileURLToPath } from 'node:url';
import { build } from 'esbuild';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { hasChromium, launchChromium } from '../bench/support/chromium.js';

const FRAMES = 20;
const KEY_FRAME_AT = 16;
const WITHHELD = [3, 6, 12];
/** What no receiver can show without those three, by the layers' definitions. */
const UNDECODABLE = {
  L1T1: [3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
  L1T2: [3, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15],
  L1T3: [3, 6, 7, 12, 13, 14, 15],
};

describe.runIf(hasChromium('the tests of real codecs'))('with real codecs', () => {
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  let page: Awaited<ReturnType<typeof browser.newPage>>;

  beforeAll(async () => {
    const entryPoints = [fileURLToPath(new URL('browser/codecs.ts', import.meta.url))];
    const { outputFiles } = await build({ entryPoints, bundle: true, write: false, globalName: 'bundle' });
    browser = await launchChromium();
    page = await browser.newPage();
    // WebCodecs needs a secure origin. The request is answered here, and never sent.
    await page.route('**/*', (route) => route.fulfill({ contentType: 'text/html', body: '' }));
    await page.goto('http://localhost/');
    await page.addScriptTag({ content: outputFiles[0].text });
  });

  afterAll(() => browser?.kill());

  test('the picture turns with the source', async () => {
    const shapes = [
      [0, 256, 144],
      [90, 144, 256],
      [180, 256, 144],
    ];
    expect(await page.evaluate(() => bundle.turn())).toEqual({ shapes, errors: [] });
  });

  test('H.264 at a level that stops at 720 lines carries on at 720', async ({ skip }) => {
    const config = { codec: 'avc1.42001f', width: 1280, height: 720 };
    const { supported } = await page.evaluate((asked) => VideoEncoder.isConfigSupported(asked), config);
    skip(!supported, 'this Chromium was built without H.264');
    expect(await page.evaluate((codec) => bundle.outgrow(codec), config.codec)).toEqual({ height: 720, errors: [] });
  });

  test.for([
    ...Object.keys(UNDECODABLE).map((mode) => ['vp09.00.41.08', mode]),
    ...['av01.0.08M.08', 'vp8', 'avc1.42e028'].map((codec) => [codec, 'L1T3']),
  ])('%s, %s: after a loss, every picture shown is exact', async ([codec, scalabilityMode], { skip }) => {
    const encoder = { codec, scalabilityMode };
    const config = { ...encoder, width: 256, height: 144 };
    const { supported } = await page.evaluate((asked) => VideoEncoder.isConfigSupported(asked), config);
    skip(!supported && codec.startsWith('avc'), 'this Chromium was built without H.264');
    const plan = { encoder, frames: FRAMES, withheld: WITHHELD, keyFrameAt: KEY_FRAME_AT };
    const { whole, damaged, errors } = await page.evaluate((given) => bundle.damage(given), plan);
    expect(errors).toEqual([]);
    expect(new Set(Object.values(whole)).size).toBe(FRAMES);
    for (const number of UNDECODABLE[scalabilityMode]) delete whole[number];
    expect(damaged).toEqual(whole);
  });
});
