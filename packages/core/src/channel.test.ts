import { expect, test } from 'vitest';
import { fixed, greedy, idOf, message, pair } from './testing/pair.js';

const paced = () => pair({ controller: fixed({ pacingBitrate: 2e6 }) });

test('audio is not stuck behind a key frame', () => {
  const { time, a, b } = paced();
  const delays = [];
  b.channel(1).on('message', (data) => delays.push(time.now - idOf(data)));
  a.channel(2).send(message(0, 200_000));
  const audio = a.channel(1, { priority: 1 });
  time.every(20, () => audio.send(message(time.now, 100)), 600);
  time.run(700);
  expect(delays).toHaveLength(30);
  expect(Math.max(...delays)).toBeLessThan(20 + 5);
});

test('channels of one priority share by weight, and one that was idle has saved nothing up', () => {
  const { time, a, b } = paced();
  const bytes = [0, 0, 0];
  b.on('message', (data, channelId) => {
    bytes[channelId] += data.length + 40;
  });
  greedy(a.channel(1, { weight: 3 }), 500);
  time.run(2000);
  greedy(a.channel(2));
  time.run(21);
  bytes.fill(0);
  time.run(2000);
  expect(bytes[1] / bytes[2]).toBeCloseTo(3, 0);
});

test('a message goes to its channel if that is open, and to the session if not', () => {
  const { time, a, b } = paced();
  const heard = [];
  b.on('message', (_, channelId) => heard.push(`session ${channelId}`));
  b.channel(1).on('message', () => heard.push('channel 1'));
  for (const id of [0, 1, 2]) a.channel(id).send(message(id, 10));
  time.run(100);
  expect(heard).toEqual(['session 0', 'channel 1', 'session 2']);
});

test('the target is divided, and channel 0 has a part only once it is used', () => {
  const { time, a } = paced();
  const audio = a.channel(1, { maxBitrate: 64_000 });
  const video = a.channel(2);
  const heard = [];
  video.on('targetBitrate', (bitrate) => heard.push(bitrate));
  expect([audio.targetBitrate, video.targetBitrate]).toEqual([64_000, a.targetBitrate - 64_000]);
  a.send(message(0, 1184));
  time.run(10);
  expect(heard).toEqual([Math.floor((a.targetBitrate - 64_000) / 2)]);
});

test("a channel's maxAgeMs is the default of its messages, and it hears their fates", () => {
  const { time, a } = pair({ controller: fixed({ windowBytes: 0 }) });
  const channel = a.channel(1, { maxAgeMs: 50 });
  const fates = [];
  channel.on('fate', ({ fate }) => fates.push(fate));
  channel.send(message(0, 10));
  channel.send(message(1, 10), { maxAgeMs: 500 });
  time.run(100);
  expect([fates, channel.queuedBytes]).toEqual([['expired'], 10]);
});

test('opening a channel again changes only what is given, and bad options throw', () => {
  const { a } = paced();
  const channel = a.channel(1, { maxBitrate: 5000, repair: 'reliable' });
  expect(a.channel(1, { weight: 2 })).toBe(channel);
  expect(channel.targetBitrate).toBe(5000);
  channel.send(message(0, 10));
  expect(() => a.channel(1, { repair: 'fec' })).toThrow('cannot change to or from "reliable"');
  expect(() => a.channel(64)).toThrow('a channel id must be an integer from 0 to 63');
  expect(() => a.channel(2, { weight: 0 })).toThrow('weight must be');
  expect(() => a.channel(2, { minBitrate: 2, maxBitrate: 1 })).toThrow('minBitrate must be a number from 0 to 1');
});
