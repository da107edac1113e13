// Encoders that make a key frame on each change. Firefox's also spend by timestamps, which gives a way round that.
import { expect, test, vi } from 'vitest';
import { call, FRAME_MS } from '../testing/call.js';

function costlyCall(spendsByTimestamps, options) {
  const link = call({ bitrate: 200e3, ...options });
  Object.assign(link.codecs, { makesKeyFrameOnConfigure: true, spendsByTimestamps });
  return {
    ...link,
    /** Films at a target, lets trials end meanwhile, and gives what was sent as a share of the target. */
    async filmAt(targetBitrate, durationMs, ...size) {
      link.controller.controller.targetBitrate = targetBitrate;
      const { bytesSent } = link.sender.stats();
      for (let atMs = 0; atMs < durationMs; atMs += 100) {
        link.film(100, ...size);
        await new Promise(setImmediate);
      }
      return (8000 * (link.sender.stats().bytesSent - bytesSent)) / durationMs / link.a.targetBitrate;
    },
  };
}

async function warmUp({ filmAt }) {
  for (const bitrate of [200e3, 300e3, 400e3]) await filmAt(bitrate, 500, 640, 360);
}

test('follows every change of rate at once, with no key frame', async () => {
  const link = costlyCall(() => true);
  await warmUp(link);
  const { keyFramesSent } = link.sender.stats();
  for (const bitrate of [900e3, 3e6, 1.5e6, 600e3, 300e3]) {
    await link.filmAt(bitrate, 300, 640, 360);
    expect(await link.filmAt(bitrate, 500, 640, 360)).toBeCloseTo(1, 1);
  }
  expect(link.sender.stats().keyFramesSent).toBe(keyFramesSent);
  expect(link.errors).toEqual([]);
});

test('the receiver gets the true timestamps, and every copy and spare encoder is closed', async () => {
  const link = costlyCall(() => true);
  await warmUp(link);
  await link.filmAt(2e6, 1000, 640, 360);
  const { shown, codecs } = link;
  for (const [index, { capturedAtMs }] of shown.entries())
    expect(capturedAtMs - shown[0].capturedAtMs).toBeCloseTo(index * FRAME_MS, 1);
  const [{ inputs }, ...spares] = codecs.encoders;
  expect([inputs[0].isClosed, inputs.at(-1).isClosed]).toEqual([false, true]);
  expect(spares.map(({ state }) => state)).toEqual(['closed', 'closed']);
});

test('a frame that follows skipped ones is no larger', async () => {
  const link = costlyCall(() => true);
  await warmUp(link);
  link.controller.controller.pacingBitrate = 100e3;
  const before = link.sender.stats();
  await link.filmAt(400e3, 2000, 640, 360);
  const { bytesSent, framesSent } = link.sender.stats();
  expect(framesSent - before.framesSent).toBeLessThan(30);
  expect((bytesSent - before.bytesSent) / (framesSent - before.framesSent)).toBeLessThan(400e3 / 240);
});

test('a rate beyond the reach of timestamps is configured', async () => {
  const link = costlyCall(() => true);
  await warmUp(link);
  await link.filmAt(200e3, 500, 64, 36);
  await link.filmAt(8e6, 1500, 64, 36);
  expect(await link.filmAt(8e6, 500, 64, 36)).toBeCloseTo(1, 1);
  const { inputs } = link.codecs.encoders[0];
  expect(inputs.at(-1).timestamp - inputs.at(-2).timestamp).toBeLessThan(10e6);
});

test.each([
  ['ignores timestamps', () => {}],
  ['has no VideoFrame to try', () => vi.stubGlobal('VideoFrame', undefined)],
])('an encoder that %s gets the frames as they are, and its rate', async (_, setUp) => {
  const link = costlyCall(() => false);
  setUp();
  await warmUp(link);
  await link.filmAt(2e6, 5000, 640, 360);
  expect(await link.filmAt(2e6, 1000, 640, 360)).toBeGreaterThan(0.6);
  expect(link.codecs.encoders[0].inputs.some(({ isClosed }) => isClosed)).toBe(false);
  expect(link.errors).toEqual([]);
});

test('a size at which the browser ignores timestamps gets its rate all the same', async () => {
  const link = costlyCall(({ height }) => height <= 360);
  await warmUp(link);
  await link.filmAt(2e6, 3000, 640, 360);
  await link.filmAt(2e6, 500, 1280, 720);
  expect(await link.filmAt(2e6, 500, 1280, 720)).toBeGreaterThan(0.8);
  const timestamps = link.codecs.encoders[0].inputs.map(({ timestamp }) => timestamp);
  expect(timestamps).toEqual(timestamps.toSorted((a, b) => a - b));
});

test('an encoder that cannot keep up is not tried', async () => {
  const link = costlyCall(() => true, { send: { encoder: { codec: 'vp8' } } });
  link.codecs.encodeMs = 150;
  await warmUp(link);
  expect(link.sender.stats().keyFramesSent).toBeGreaterThan(1);
  expect(link.codecs.encoders).toHaveLength(1);
});
