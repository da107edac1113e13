// Encoders differ. Each of these is a way in which a real one does.
import { expect, test } from 'vitest';
import { call, FRAME_MS } from '../testing/call.js';

const H264 = { encoder: { codec: 'avc1.42001f' } };

function framesShown({ film, shown }, durationMs, ...size) {
  const before = shown.length;
  film(durationMs, ...size);
  return shown.length - before;
}

const heightsTried = ({ encoders }) =>
  encoders
    .flatMap(({ configs }) => configs.map(({ height }) => height))
    .filter((each, at, all) => each !== all[at - 1]);

test.each(['NotSupportedError', 'OperationError'])('a size that is refused with %s is not tried again', (name) => {
  const link = call({ send: H264, bitrate: 1.2e6 });
  link.codecs.refuse = ({ height }) => height > 720 && name;
  link.film(500, 1920, 1080);
  link.controller.controller.targetBitrate = 3e6;
  link.film(4000, 1920, 1080);
  expect(heightsTried(link.codecs)).toEqual([720, 1080, 720]);
  expect(link.longestFreezeMs()).toBeLessThan(150);
  expect(link.errors).toEqual([]);
});

test.each([
  ['large', 3e6, ({ height }) => height > 540, 540],
  ['small', 50e3, ({ height }) => height < 360, 360],
])('a first size that is too %s gives way to the nearest that works', (_, bitrate, isRefused, height) => {
  const link = call({ send: H264, bitrate });
  link.codecs.refuse = (config) => isRefused(config) && 'NotSupportedError';
  link.film(400, 1920, 1080);
  expect(link.shown.at(-1).height).toBe(height);
});

test.each([
  ['missing', { refuse: ({ codec }) => codec !== 'vp8' && 'NotSupportedError' }],
  ['slow', { encodeMs: ({ codec }) => (codec === 'vp8' ? 8 : 150) }],
])('the default codec is VP8 where VP9 is %s', (_, machine) => {
  const link = call({ bitrate: 300e3 });
  Object.assign(link.codecs, machine);
  link.film(2000);
  expect(framesShown(link, 1000)).toBeGreaterThanOrEqual(30);
  expect(link.sender.stats()).toMatchObject({ codec: 'vp8', height: 360 });
  expect(link.errors).toEqual([]);
});

test('steps down to a size that the machine keeps up with, and up again when it is less busy', () => {
  const link = call({ bitrate: 1e6 });
  link.codecs.encodeMs = ({ height }) => 42 * (height / 720) ** 2;
  link.film(2000);
  expect(framesShown(link, 12_000)).toBeGreaterThanOrEqual(359);
  expect(heightsTried(link.codecs)).toEqual([720, 540]);
  expect(link.sender.stats().maxHeight).toBe(540);
  link.codecs.encodeMs = 5;
  link.film(12_000);
  expect(link.sender.stats()).toMatchObject({ codec: 'vp09.00.41.08', height: 720 });
});

test('a hiccup of the host changes neither size nor codec', () => {
  const { film, codecs, sender } = call({ bitrate: 300e3 });
  for (const [encodeMs, durationMs] of [
    [5, 1500],
    [250, 100],
    [5, 3000],
  ]) {
    codecs.encodeMs = encodeMs;
    film(durationMs);
  }
  expect(sender.stats()).toMatchObject({ codec: 'vp09.00.41.08', height: 360, keyFramesSent: 1 });
});

test.each([3, 41])('an encoder that holds %d frames is fed, and is not taken for a slow one', (heldFrames) => {
  const link = call({ bitrate: 300e3 });
  link.codecs.heldFrames = heldFrames;
  link.film(5000);
  expect(framesShown(link, 3000)).toBe(90);
  expect(link.sender.stats()).toMatchObject({ codec: 'vp09.00.41.08', height: 360, keyFramesSent: 1 });
});

test('frames that an encoder drops do not count as inside it for long', () => {
  const link = call({ bitrate: 300e3 });
  link.film(1000);
  link.codecs.dropsFrames = true;
  link.film(200);
  link.codecs.dropsFrames = false;
  expect(framesShown(link, 1000)).toBeGreaterThanOrEqual(28);
});

test.each([
  [false, 2],
  [true, 1],
])('where a change makes a key frame: %s, a cut takes %d settings', (makesKeyFrameOnConfigure, count) => {
  const { film, controller, codecs } = call({ bitrate: 230e3 });
  codecs.makesKeyFrameOnConfigure = makesKeyFrameOnConfigure;
  film(300);
  controller.controller.targetBitrate = 400e3;
  film(8000);
  const { configs } = codecs.encoders[0];
  const before = configs.length;
  controller.controller.targetBitrate = 230e3;
  for (let frames = 0; configs.length === before && frames < 200; frames++) film(FRAME_MS);
  const bitrates = configs.slice(before).map(({ bitrate }) => bitrate);
  // The first empties the encoder's reserve.
  expect(bitrates).toEqual([Math.round(0.6 * bitrates.at(-1)), bitrates.at(-1)].slice(-count));
});

test('an encoder that makes a key frame on each change is left alone while the target ripples', () => {
  const { film, controller, codecs, sender } = call({ bitrate: 300e3 });
  codecs.makesKeyFrameOnConfigure = true;
  const ripple = (rounds) => {
    for (let round = 0; round < rounds; round++) {
      controller.controller.targetBitrate = round % 2 ? 300e3 : 360e3;
      film(200);
    }
    return sender.stats().keyFramesSent;
  };
  expect(ripple(10)).toBe(ripple(40));
});

test('an encoder is never told a rate too low to divide among its layers', () => {
  const { film, codecs } = call({ send: { channel: { maxBitrate: 1000 } } });
  film(FRAME_MS);
  expect(codecs.encoders[0].configs[0].bitrate).toBe(10_000);
});

test('the first frame of a new size is made at a lower rate, so that it is quick to send', () => {
  const { film, controller, codecs } = call({ bitrate: 400e3 });
  film(500);
  controller.controller.targetBitrate = 800e3;
  film(4000);
  const [first, second] = codecs.encoders[0].configs.filter(({ height }) => height === 540);
  expect(first.bitrate).toBeLessThan(second.bitrate / 2);
});
