// The demo, in Chromium, over HTTP/3 and the link emulator. Each test waits for what it expects, and sets no time
// for it beyond a long deadline, so a busy machine makes it slower and not wrong.
import { text } from 'node:stream/consumers';
import { afterAll, afterEach, beforeAll, describe, expect, test } from 'vitest';
import { hasChromium, launchChromium } from '../bench/support/chromium.js';
import { openDemo, spawnDemo } from '../bench/support/demo.js';

const PATIENTLY = { timeout: 25_000, interval: 100 };

describe.runIf(hasChromium('the tests of the demo'))('the demo', () => {
  let server: Awaited<ReturnType<typeof spawnDemo>>;
  let browser: Awaited<ReturnType<typeof launchChromium>>;
  let demo: Awaited<ReturnType<typeof openDemo>>;

  beforeAll(async () => {
    [server, browser] = await Promise.all([spawnDemo(), launchChromium()]);
    // The first client vanishes in mid-call. The next sees itself only once the server has found that out.
    await openDemo(browser, server.url);
    await browser.kill();
    browser = await launchChromium();
    demo = await openDemo(browser, server.url);
  }, 120_000);

  afterEach(() => expect(demo.errors).toEqual([]));
  afterAll(() => Promise.all([browser?.kill(), server?.stop()]));

  const peersOf = ({ page }) => page.locator('.peer h2').allTextContents();

  async function decodeMore(frames, viewer = demo) {
    const decoded = async () => (await viewer.read()).receiver.framesDecoded;
    const goal = (await decoded()) + frames;
    await expect.poll(decoded, PATIENTLY).toBeGreaterThanOrEqual(goal);
  }

  /** Waits until a whole second and a half of the encoder's output, and the session's target if `rates` is 2, lie in a range. */
  async function settleBetween(leastBitrate, mostBitrate, rates = 2) {
    const readings = [];
    async function measure() {
      const now = await demo.read();
      readings.push(now);
      const then = readings.findLast(({ atMs }) => atMs <= now.atMs - 1500);
      const encoded = then && (8000 * (now.sender.bytesSent - then.sender.bytesSent)) / (now.atMs - then.atMs);
      return [encoded, now.session.targetBitrate].slice(0, rates);
    }
    await expect
      .poll(measure, PATIENTLY)
      .toSatisfy((all) => all.every((rate) => rate > leastBitrate && rate < mostBitrate));
  }

  test('decodes frames, and shows a moving picture of the scene', async () => {
    const pixels = () =>
      demo.page.$eval('.peer canvas', (canvas) => [...canvas.getContext('2d').getImageData(0, 60, 320, 1).data]);
    const before = await pixels();
    await decodeMore(10);
    const after = await pixels();
    expect(new Set(after).size).toBeGreaterThan(50);
    expect(after).not.toEqual(before);
  });

  test('the encoded rate follows a step from 3 to 1 Mbit/s and back', { timeout: 90_000 }, async () => {
    await settleBetween(1.5e6, 3e6);
    await demo.preset('Congested');
    await settleBetween(0.5e6, 1e6);
    await demo.preset('Broadband');
    await settleBetween(1.5e6, 3e6);
  });

  test('swapping the controller does not freeze the picture', async () => {
    // Counted in the page's own frame times, so that a page which gets no processor is not taken for a freeze.
    const watch = await demo.page.evaluateHandle(() => {
      const state = { session: call.session, decoded: 0, still: 0, longestStill: 0 };
      setInterval(() => {
        const { framesDecoded } = [...tiles.values()][0].video.stats();
        state.still = framesDecoded === state.decoded ? state.still + 1 : 0;
        state.decoded = framesDecoded;
        state.longestStill = Math.max(state.longestStill, state.still);
      }, 1000 / 30);
      return state;
    });
    for (const name of ['gcc', 'scream', 'nada', 'tfrc', 'tear', 'uncontrolled', 'glide']) {
      await demo.page.selectOption('#controller', name);
      await decodeMore(12);
      expect((await demo.read()).session.controller).toBe(name);
    }
    expect(await watch.evaluate(({ session }) => session === call.session)).toBe(true);
    expect(await watch.evaluate(({ longestStill }) => longestStill)).toBeLessThan(20);
  });

  test('at 3% loss there is no decoder error, with repair or without', async () => {
    await demo.preset('Lossy');
    const start = await demo.read();
    const lost = async () => (await demo.read()).session.packetsLost - start.session.packetsLost;
    await expect.poll(lost, PATIENTLY).toBeGreaterThanOrEqual(10);
    const repaired = await demo.read();
    expect(repaired.session.repairBytesSent).toBeGreaterThan(start.session.repairBytesSent);
    expect(repaired.receiver.framesDecoded).toBeGreaterThan(start.receiver.framesDecoded);

    await demo.page.selectOption('#repair', 'none');
    await demo.page.waitForFunction((frames) => call.video.stats().framesSent < frames, repaired.sender.framesSent);
    await expect.poll(async () => (await demo.read()).sender.keyFramesSent, PATIENTLY).toBeGreaterThanOrEqual(3);
    await decodeMore(5);
    const { receiver } = await demo.read();
    expect(receiver).toMatchObject({ decoderErrors: 0, unreadableMessages: 0 });
  });

  test('sends the camera', async () => {
    await demo.preset('Broadband');
    await demo.page.selectOption('#picture', 'camera');
    // Chromium's made-up camera is green, as the scene nowhere is.
    const corner = () =>
      demo.page.$eval('.peer canvas', (canvas) => [
        ...canvas.getContext('2d').getImageData(canvas.width - 10, canvas.height - 10, 1, 1).data,
      ]);
    await expect.poll(corner, PATIENTLY).toSatisfy(([red, green, blue]) => green > 100 && red + blue < 60);
  });

  test('plays the microphone, and conceals what is lost with Opus', async () => {
    await demo.page.selectOption('#sound', 'microphone');
    await demo.page.click('#listen');
    const sound = async () => (await demo.read()).sound;
    await expect.poll(async () => (await sound()).playedMs, PATIENTLY).toBeGreaterThan(1000);
    const before = await sound();
    await demo.page.evaluate(() => {
      const channel = call.session.channel(2);
      let messages = 0;
      channel.send = (...message) =>
        messages++ % 25 < 20 && Object.getPrototypeOf(channel).send.apply(channel, message);
    });
    await expect.poll(async () => (await sound()).concealedMs - before.concealedMs, PATIENTLY).toBeGreaterThan(150);
    expect(await sound()).toMatchObject({ decoderErrors: 0, unreadableMessages: 0 });
  });

  test('saves a recording of the call', async () => {
    const [download] = await Promise.all([demo.page.waitForEvent('download'), demo.page.click('#save')]);
    const log = await text(await download.createReadStream());
    expect(download.suggestedFilename()).toBe('call.sqlog');
    expect(log).toMatch(/Paceline demo.*packet_sent.*frame_shown/s);
  });

  test('refuses bad link settings', async () => {
    const body = JSON.stringify({ up: { megabits: -1 } });
    const response = await fetch(`${server.url}api/member?id=new`, { method: 'PUT', body });
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('up.megabits')]);
  });

  test("two windows see each other, and an encoder follows its viewer's way down", { timeout: 90_000 }, async () => {
    await demo.page.selectOption('#repair', 'auto');
    const other = await openDemo(browser, server.url);
    await expect.poll(() => Promise.all([demo, other].map(peersOf)), PATIENTLY).toEqual([['Window A'], ['Window B']]);
    await Promise.all([decodeMore(5), decodeMore(5, other)]);
    // Only one window films the scene, which is dear to encode.
    await other.page.selectOption('#picture', 'camera');
    await other.preset('Congested', 'down');
    await demo.page.selectOption('#picture', 'scene');
    await decodeMore(60, other);
    await settleBetween(0.3e6, 1e6, 1);
    await other.page.goto('about:blank');
    await expect.poll(() => peersOf(demo), PATIENTLY).toEqual(['Your echo']);
    await decodeMore(5);
    expect(other.errors).toEqual([]);
  });
});
