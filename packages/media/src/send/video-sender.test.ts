import { expect, test, vi } from 'vitest';
import { decode } from '../../../core/src/wire/decode.js';
import { createVideoReceiver } from '../index.js';
import { call, FRAME_MS } from '../testing/call.js';
import { picture } from '../testing/codecs.js';
import { readMessage, writeMessage } from '../wire/message.js';

const UNREPAIRED = { channel: { repair: 'none' } };

function encodedBitrate({ sender, film }, durationMs) {
  const before = sender.stats().bytesSent;
  film(durationMs);
  return (8000 * (sender.stats().bytesSent - before)) / durationMs;
}

test('what is sent follows the target, even from an encoder that overshoots', () => {
  const link = call();
  link.codecs.overshoot = 1.4;
  for (const bitrate of [900e3, 300e3, 900e3]) {
    link.controller.controller.targetBitrate = bitrate;
    link.film(6000);
    expect(Math.abs(encodedBitrate(link, 2000) / link.a.targetBitrate - 1)).toBeLessThan(0.06);
  }
});

test('each step of the ladder starts with a key frame, and the receiver follows', () => {
  const { film, controller, shown, codecs, errors } = call({ bitrate: 2e6 });
  film(1000);
  controller.controller.targetBitrate = 300e3;
  film(2000);
  expect([...new Set(shown.map(({ width, height }) => `${width}x${height}`))]).toEqual(['1280x720', '640x360']);
  expect(codecs.decoders[0].configs.map(({ codedHeight }) => codedHeight)).toEqual([720, 360]);
  expect(codecs.encoders[0].keyFramesAtMs).toHaveLength(2);
  expect(errors).toEqual([]);
});

test.each([
  [picture(0, 720, 1280), [360, 640]],
  [{ ...picture(0, 720, 1280), rotation: 90 }, [640, 360]],
  [picture(0, 321, 241), [320, 240]],
])('keeps the shape of %j, and never enlarges it', (frame, [width, height]) => {
  const { sender } = call({ bitrate: 300e3 });
  sender.send(frame);
  expect(sender.stats()).toMatchObject({ width, height });
});

test('skips capture while the session cannot send', () => {
  const { sender, film, forward, a } = call();
  film(1000);
  forward.isFull = true;
  film(300);
  expect(sender.stats().framesSkipped).toBeGreaterThanOrEqual(4);
  expect(a.queuedBytes).toBeLessThan(20_000);
});

test('gets a key frame through a link far slower than the target', () => {
  const { film, controller, shown } = call();
  controller.controller.pacingBitrate = 120e3;
  film(1000);
  expect(shown.length).toBeGreaterThan(0);
});

test('gives a slow encoder fewer frames, and keeps the rate', () => {
  const link = call();
  link.codecs.encodeMs = 60;
  link.film(8000);
  expect(link.shown.at(-1).atMs - link.shown.at(-1).capturedAtMs).toBeLessThan(200);
  expect(encodedBitrate(link, 3000) / link.a.targetBitrate).toBeGreaterThan(0.9);
});

test('answers a loss with a key frame before the receiver asks', () => {
  const { film, loseFrame, sender, longestFreezeMs } = call({ send: UNREPAIRED });
  film(1000);
  loseFrame();
  film(2000);
  expect(sender.stats()).toMatchObject({ keyFramesSent: 2, keyFrameRequests: 0 });
  expect(longestFreezeMs()).toBeLessThan(250);
});

test('repairs a reference frame through an outage that outlasts the patience of the receiver', () => {
  const { film, forward, sender, shown, time } = call();
  film(1000);
  const { route } = forward;
  const numbers = [];
  forward.route = (datagram) => {
    const { piece } = decode(datagram);
    if (piece?.count > 1) numbers.push(piece.messageNumber);
    return piece && piece.messageNumber === numbers[0] ? [] : [20];
  };
  film(900);
  forward.route = route;
  film(1000);
  time.run(200);
  expect(sender.stats().keyFrameRequests).toBeGreaterThan(0);
  expect(sender.stats().keyFramesSent).toBe(1);
  expect(shown).toHaveLength(sender.stats().framesSent);
});

test('sends no key frame for the loss of an upper layer', () => {
  const { film, loseFrame, sender, shown } = call({ send: { ...UNREPAIRED, encoder: { scalabilityMode: 'L1T3' } } });
  film(30 * FRAME_MS);
  loseFrame();
  film(30 * FRAME_MS);
  expect(sender.stats().keyFramesSent).toBe(1);
  expect(shown).toHaveLength(59);
});

test('a flood of requests gets two key frames a second, and a stale request gets none', () => {
  const { film, b, sender } = call();
  let streamId = 0;
  b.channel(1).on('message', (bytes) => ({ streamId } = readMessage(bytes)));
  const ask = (number) => b.channel(1).send(writeMessage({ type: 'request', streamId, number }));
  film(1000);
  for (let frame = 0; frame < 150; frame++) {
    ask(1e6);
    film(FRAME_MS);
  }
  film(1000);
  const { keyFramesSent } = sender.stats();
  expect(keyFramesSent).toBeGreaterThanOrEqual(10);
  expect(keyFramesSent).toBeLessThanOrEqual(12);
  ask(30);
  film(1000);
  expect(sender.stats().keyFramesSent).toBe(keyFramesSent);
  sender.requestKeyFrame();
  film(100);
  expect(sender.stats().keyFramesSent).toBe(keyFramesSent + 1);
});

test('starts a new encoder when the browser takes one away', () => {
  const { film, codecs, errors, longestFreezeMs } = call();
  film(1000);
  codecs.encoders[0].fail('QuotaExceededError');
  film(3000);
  expect(errors.map(String)).toEqual(['Error: Cannot encode vp09.00.41.08 at 960x540: the codec gave up']);
  expect(longestFreezeMs()).toBeLessThan(1100);
});

test('closes, and says so once, when the codec is not supported', () => {
  const { film, sender, errors } = call({ send: { encoder: { codec: 'unheard-of' } } });
  film(3000);
  expect(errors.map(String)).toEqual([expect.stringContaining('Cannot encode unheard-of')]);
  expect(sender.closed).toBe(true);
});

test('a channel has its part of the target only while it sends video', () => {
  const { a, sender, newSender } = call();
  const data = a.channel(5);
  const share = () => data.targetBitrate / a.targetBitrate;
  for (const channelId of [1, 2]) createVideoReceiver({ session: a, channelId, onFrame() {} });
  expect(share()).toBeCloseTo(1 / 2, 2);
  sender.close();
  expect(share()).toBeCloseTo(1, 2);
  newSender({ channelId: 2, channel: { weight: 3 } });
  expect(share()).toBeCloseTo(1 / 4, 2);
});

test('names what is wrong with its input', () => {
  const { newSender, sender } = call();
  expect(() => newSender({ codec: 'vp8' })).toThrow(/no option "codec"/);
  expect(() => newSender({ session: {} })).toThrow(/session must be a session/);
  expect(() => newSender({ encoder: { bitrate: 1 } })).toThrow(/encoder.bitrate is set for you/);
  expect(() => newSender({ encoder: { scalabilityMode: 'L2T2' } })).toThrow(/L1T1, L1T2 or L1T3/);
  expect(() => newSender({ policy: { ladder: [{ minBitrate: 0 }] } })).toThrow(/ladder\[0\].height/);
  expect(() => newSender()).toThrow(/channel 1 has a sender already/);
  expect(() => sender.send(picture(0, 0, 0))).toThrow(/VideoFrame that is not closed/);
  vi.unstubAllGlobals();
  expect(() => newSender()).toThrow(/VideoEncoder is missing/);
});
