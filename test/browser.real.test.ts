// The demo, in Chromium, over HTTP/3 and the link emulator. Each test waits for what it expects, and sets no time
// for it beyond a long deadline, so a busy machine makes it slower and not wrong.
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
    // The first client vanishes in mid-call. The server finds that out while the other tests run.
    await openDemo(browser, server.url);
    await browser.kill();
    browser = await launchChromium();
    demo = await openDemo(browser, server.url);
  }, 120_000);

  afterEach(() => expect(demo.errors).toEqual([]));
  afterAll(() => Promise.all([browser?.kill(), server?.stop()]));

  async function decodeMore(frames) {
    const decoded = async () => (await demo.read()).receiver.framesDecoded;
    const goal = (await decoded()) + frames;
    await expect.poll(decoded, PATIENTLY).toBeGreaterThanOrEqual(goal);
  }

  /** Waits until a whole second and a half of the encoder's output, and the session's target, lie in a range. */
  async function settleBetween(leastBitrate, mostBitrate) {
    const readings = [];
    async function measure() {
      const now = await demo.read();
      readings.push(now);
      const then = readings.findLast(({ atMs }) => atMs <= now.atMs - 1500);
      const encoded = then && (8000 * (now.sender.bytesSent - then.sender.bytesSent)) / (now.atMs - then.atMs);
      return [encoded, now.session.targetBitrate];
    }
    await expect
      .poll(measure, PATIENTLY)
      .toSatisfy((rates) => rates.every((rate) => rate > leastBitrate && rate < mostBitrate));
  }

  test('decodes frames, and shows a moving picture of the scene', async () => {
    const pixels = () =>
      demo.page.$eval('#received', (canvas) => [...canvas.getContext('2d').getImageData(0, 60, 640, 1).data]);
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
        const { framesDecoded } = call.receiver.stats();
        state.still = framesDecoded === state.decoded ? state.still + 1 : 0;
        state.decoded = framesDecoded;
        state.longestStill = Math.max(state.longestStill, state.still);
      }, 1000 / 30);
      return state;
    });
    for (const name of ['tfwc', 'tfrc', 'tear', 'uncontrolled', 'glide']) {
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
    await expect.poll(async () => (await demo.read()).sender.keyFramesSent, PATIENTLY).toBeGreaterThanOrEqual(3);
    await decodeMore(5);
    const { receiver } = await demo.read();
    expect(receiver.framesDropped).toBeGreaterThan(repaired.receiver.framesDropped);
    expect(receiver).toMatchObject({ decoderErrors: 0, unreadableMessages: 0 });
  });

  test('sends the camera', async () => {
    await demo.preset('Broadband');
    await demo.page.selectOption('#picture', 'camera');
    // Chromium's made-up camera is green, as the scene nowhere is.
    const corner = () =>
      demo.page.$eval('#received', (canvas) => [...canvas.getContext('2d').getImageData(630, 350, 1, 1).data]);
    await expect.poll(corner, PATIENTLY).toSatisfy(([red, green, blue]) => green > 100 && red + blue < 60);
  });

  test('refuses bad link settings, and keeps the old', async () => {
    const { settings } = await server.link();
    const body = JSON.stringify({ ...settings, megabits: -1 });
    const response = await fetch(`${server.url}api/link`, { method: 'PUT', body });
    expect([response.status, await response.text()]).toEqual([400, expect.stringContaining('megabits')]);
    expect((await server.link()).settings).toEqual(settings);
  });

  test('the server has let go of the client that vanished, and serves the other still', async () => {
    await expect.poll(async () => (await server.link()).sessions, PATIENTLY).toBe(1);
    await decodeMore(5);
  });
});
