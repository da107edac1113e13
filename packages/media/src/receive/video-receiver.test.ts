import { expect, test } from 'vitest';
import { call, FRAME_MS, lossy, seededRandom } from '../testing/call.js';
import { picture } from '../testing/codecs.js';
import { writeMessage } from '../wire/message.js';

test('every frame comes out with its timestamp, from a decoder that has the configuration', () => {
  const { film, shown, codecs, receiver, errors } = call();
  film(2000);
  expect(shown.map(({ capturedAtMs }) => Math.round(capturedAtMs / FRAME_MS))).toEqual([...Array(60).keys()]);
  expect(codecs.decoders[0].configs).toEqual([
    expect.objectContaining({ codec: 'vp09.00.41.08', codedHeight: 540, description: Uint8Array.of(7, 8) }),
  ]);
  expect(receiver.stats()).toMatchObject({ framesDecoded: 60, framesDropped: 0, keyFrameRequests: 0 });
  expect(errors).toEqual([]);
});

test.each([
  ['L1T1', 'none', 0.2],
  ['L1T2', 'none', 0.3],
  ['L1T3', 'none', 0.4],
  ['L1T1', 'auto', 0.99],
])('with %s, %s repair, loss and reordering, no frame reaches the decoder without its reference', (...row) => {
  const [scalabilityMode, repair, leastShare] = row;
  const { film, forward, backward, shown, errors, time } = call({
    send: { encoder: { scalabilityMode }, channel: { repair } },
  });
  const random = seededRandom(3);
  forward.route = () => (random() < 0.03 ? [] : [20 + 40 * random()]);
  backward.route = lossy(0.03, random);
  film(15_000);
  time.run(500);
  expect(errors).toEqual([]);
  expect(shown.length / 450).toBeGreaterThan(leastShare);
  const order = shown.map(({ capturedAtMs }) => capturedAtMs);
  expect(order).toEqual(order.toSorted((a, b) => a - b));
});

test('counts a freeze, and measures the delay from capture across two clocks', () => {
  const { forward, receiver, sender, shown, time, longestFreezeMs } = call({ receive: { minDelayMs: 60 } });
  const filmAhead = (frames) => {
    for (let frame = 0; frame < frames; frame++) {
      sender.send(picture(time.now + 7e6));
      time.run(FRAME_MS);
    }
  };
  expect(receiver.stats()).toMatchObject({ freezes: 0, frozenMs: 0, captureToScreenMs: undefined });
  filmAhead(90);
  const { atMs, capturedAtMs } = shown.at(-1);
  expect(Math.abs(receiver.stats().captureToScreenMs - (atMs - capturedAtMs + 7e6))).toBeLessThan(3);
  forward.isFull = true;
  filmAhead(15);
  forward.isFull = false;
  forward.listener.onWritable();
  filmAhead(30);
  expect(receiver.stats().freezes).toBe(1);
  expect(receiver.stats().frozenMs).toBeCloseTo(longestFreezeMs(), 3);
});

test('waits for a retransmission, and asks for no key frame', () => {
  const { film, loseFrame, sender, shown } = call();
  film(1000);
  loseFrame();
  film(1000);
  expect(sender.stats()).toMatchObject({ keyFramesSent: 1, keyFrameRequests: 0 });
  expect(shown).toHaveLength(61);
});

test.each([
  [200, 0, 0.05],
  [0, 0.5, 1],
])('with a delay of up to %s ms, between %s and %s of jittered frames are out of step', (maxDelayMs, least, most) => {
  const { film, forward, shown } = call({ receive: { maxDelayMs }, bitrate: 200e3 });
  const random = seededRandom(1);
  forward.route = () => [20 + 30 * random()];
  film(20_000);
  const uneven = shown.slice(1).filter(({ atMs }, index) => Math.abs(atMs - shown[index].atMs - FRAME_MS) > 4);
  expect(uneven.length / shown.length).toBeGreaterThanOrEqual(least);
  expect(uneven.length / shown.length).toBeLessThanOrEqual(most);
});

test('one that joins late asks at once, and has a picture in a round trip', () => {
  const { film, receiver, newReceiver, shown } = call();
  receiver.close();
  film(2000);
  const late = newReceiver();
  film(140);
  expect(shown.length).toBeGreaterThan(0);
  expect(late.stats().keyFrameRequests).toBe(1);
});

test('asks for a key frame when a frame was lost beyond the sight of the sender', () => {
  const { film, b, receiver, longestFreezeMs } = call();
  film(1000);
  const [listener] = b.channel(1).listeners('message');
  b.channel(1).removeAllListeners('message');
  film(FRAME_MS);
  b.channel(1).on('message', listener, receiver);
  film(2000);
  expect(receiver.stats().keyFrameRequests).toBe(1);
  expect(longestFreezeMs()).toBeGreaterThan(300);
  expect(longestFreezeMs()).toBeLessThan(500);
});

test('starts again after the decoder fails', () => {
  const { film, codecs, errors, receiver, longestFreezeMs } = call();
  film(1000);
  codecs.decoders[0].fail('EncodingError');
  film(1000);
  expect(errors.map(String)).toEqual(['Error: Cannot decode "vp09.00.41.08": the codec gave up']);
  expect(receiver.stats()).toMatchObject({ decoderErrors: 1, keyFrameRequests: 1 });
  expect(longestFreezeMs()).toBeLessThan(200);
});

test('refuses too large a picture, and asks ever more seldom', () => {
  const { film, codecs, errors, receiver } = call({ receive: { maxPixels: 320 * 180 } });
  film(20_000);
  expect(codecs.decoders.length).toBe(0);
  expect(String(errors[0])).toContain('960x540 is more than maxPixels');
  expect(receiver.stats().keyFrameRequests).toBe(8);
});

test('refuses a picture that is larger than its configuration said', () => {
  const { a, time, shown, errors } = call();
  const config = { codec: 'vp8', codedWidth: 2, codedHeight: 2 };
  const data = new Uint8Array(Uint32Array.of(1, 0, 16_000, 16_000).buffer);
  a.channel(1).send(writeMessage({ type: 'key', streamId: 1, number: 0, timestampUs: 0, config, data }));
  time.run(100);
  expect(shown).toEqual([]);
  expect(String(errors[0])).toContain('16000x16000 is more than maxPixels');
});

test('a decoder that cannot keep up is neither flooded nor left ever further behind', () => {
  const { film, codecs, shown, errors } = call();
  codecs.decodeMs = 60;
  film(30_000);
  expect(codecs.decoders[0].decodeQueueSize).toBeLessThanOrEqual(4);
  expect(Math.max(...shown.map(({ atMs, capturedAtMs }) => atMs - capturedAtMs))).toBeLessThan(2600);
  expect(shown.at(-1).atMs).toBeGreaterThan(27_000);
  expect(errors).toEqual([]);
});

test('follows a new sender, and is not drawn back by a straggler of the old', () => {
  const link = call({ send: { channel: { repair: 'none' } } });
  link.film(1000);
  link.forward.route = () => [150];
  link.film(FRAME_MS);
  link.forward.route = () => [20];
  link.sender.close();
  link.sender = link.newSender();
  link.film(1000);
  expect(link.receiver.stats()).toMatchObject({ framesDecoded: 60, framesDropped: 1, keyFrameRequests: 0 });
});

test('reports the first unreadable message, counts the rest, and plays on', () => {
  const { a, film, errors, receiver, shown } = call();
  for (const first of [0x21, 0x11, 0x1f]) a.channel(1).send(Uint8Array.of(first));
  film(1000);
  expect(errors.map(String)).toEqual(['Error: Channel 1 brought a message that is not version 1 video']);
  expect(receiver.stats().unreadableMessages).toBe(2);
  expect(shown).toHaveLength(30);
});

test('both ends close with their sessions, and leave no codec or timer', () => {
  const { a, film, sender, receiver, codecs, clocks } = call({ receive: { minDelayMs: 150 } });
  film(1000);
  a.close();
  film(FRAME_MS);
  expect([sender.closed, receiver.closed]).toEqual([true, true]);
  expect([...codecs.encoders, ...codecs.decoders].map(({ state }) => state)).toEqual(['closed', 'closed']);
  expect(clocks.map(({ timers }) => timers.size)).toEqual([0, 0]);
});

test('names what is wrong with its options', () => {
  expect(() => call({ receive: { onFrame: undefined } })).toThrow(/onFrame must be a function/);
  expect(() => call({ receive: { minDelayMs: 50, maxDelayMs: 10 } })).toThrow(/maxDelayMs must be a number from 50/);
  expect(() => call({ receive: { channelId: 64 } })).toThrow(/channel id/);
});
