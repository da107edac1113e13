import { describe, expect, test } from 'vitest';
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

/** Sends 25 frames a second at `share` of the channel's target, while `source.share` says so. */
function stream(time, channel, share = 1) {
  const source = { share };
  time.every(40, () => source.share && channel.send(new Uint8Array((source.share * channel.targetBitrate) / 200)));
  return source;
}

describe("a channel's part of the target", () => {
  /** As a share of the whole. */
  const partOf = (session, channel) => channel.targetBitrate / session.targetBitrate;

  test('is divided from the start among channels that are opened together', () => {
    const { a } = paced();
    const channels = [a.channel(1, { maxBitrate: 64_000 }), a.channel(2), a.channel(3)];
    const videoBitrate = Math.floor((a.targetBitrate - 64_000) / 2);
    expect(channels.map(({ targetBitrate }) => targetBitrate)).toEqual([64_000, videoBitrate, videoBitrate]);
  });

  test('is not cut by a channel that only receives, or says little', () => {
    const { time, a } = paced();
    const video = a.channel(1);
    stream(time, video);
    time.run(500);
    a.channel(2, { minBitrate: 300_000 });
    time.every(700, () => a.send(message(0, 5)));
    let least = 1;
    time.every(10, () => (least = Math.min(least, partOf(a, video))));
    time.run(5000);
    expect(least).toBeGreaterThan(0.995);
  });

  test('goes to the others within 2 s of a mute, is right at the unmute, and is back within 200 ms', () => {
    const { time, a } = paced();
    const [camera, screen] = [a.channel(1), a.channel(2, { weight: 3 })];
    let heardBitrate = 0;
    camera.on('targetBitrate', (bitrate) => (heardBitrate = bitrate));
    stream(time, camera, 0.8);
    const source = stream(time, screen);
    time.run(3010);
    expect(partOf(a, camera) + partOf(a, screen)).toBeLessThanOrEqual(1);
    source.share = 0;
    time.run(2000);
    expect(heardBitrate / a.targetBitrate).toBeCloseTo(1, 1);
    expect(partOf(a, screen)).toBeCloseTo(0.75, 3);
    source.share = 1;
    time.run(200);
    expect(heardBitrate / a.targetBitrate).toBeCloseTo(0.25, 2);
  });

  test('leaves the others what it does not use, less some headroom', () => {
    const { time, a } = paced();
    const video = a.channel(1);
    stream(time, video);
    time.every(20, () => a.channel(2).send(new Uint8Array(100)));
    time.run(3000);
    expect((a.targetBitrate - video.targetBitrate) / (1.5 * 40_000)).toBeCloseTo(1, 1);
  });

  test('is held up to its wish while it is idle', () => {
    const { time, a } = paced();
    const [video, screen] = [a.channel(1), a.channel(2)];
    stream(time, video);
    const parts = [5e6, a.targetBitrate / 10, undefined].map((wish) => {
      screen.desiredBitrate = wish;
      return partOf(a, video).toFixed(2);
    });
    expect(parts).toEqual(['0.50', '0.90', '1.00']);
  });

  test('leaves room for the repairs of a lower priority', () => {
    const { time, a, forward } = pair({ controller: fixed({ pacingBitrate: 0.99e6 }) });
    forward.route = (datagram) => (time.now < 20 && datagram.length > 8 ? [] : [20]);
    const sent = a.channel(2, { repair: 'reliable' }).send(new Uint8Array(1000));
    stream(time, a.channel(1, { priority: 1 }), 1.01);
    time.run(8000);
    expect(sent.fate).toBe('delivered');
  });

  test('is held while it has a backlog', () => {
    const { time, a } = paced();
    const video = a.channel(1);
    stream(time, video);
    a.channel(2, { repair: 'reliable' }).send(new Uint8Array(2e6));
    time.run(6000);
    expect(partOf(a, video)).toBeCloseTo(0.5, 3);
  });
});

test('the path is asked for the target that would meet every wish', () => {
  const { time, a, controller } = paced();
  const { path } = controller.context;
  const [audio, video] = [a.channel(1, { maxBitrate: 50_000 }), a.channel(2)];
  audio.desiredBitrate = 80_000;
  video.desiredBitrate = 500_000;
  expect(path.desiredBitrate).toBe(0);
  video.desiredBitrate = 2e6;
  expect(path.desiredBitrate).toBe(2_050_000);
  a.desiredBitrate = 3e6;
  expect([path.desiredBitrate, a.desiredBitrate, video.desiredBitrate]).toEqual([3e6, 3e6, 2e6]);
  a.desiredBitrate = undefined;
  controller.controller.targetBitrate = 5e6;
  video.send(message(0, 1000));
  time.run(100);
  expect(path.desiredBitrate).toBe(0);
  for (const owner of [a, video]) {
    expect(() => Object.assign(owner, { desiredBitrate: '2M' })).toThrow('desiredBitrate must be a number from 0');
  }
});

test('stats has the figures of each channel', () => {
  const { time, a, b, forward } = paced();
  b.channel(1);
  a.channel(1, { maxBitrate: 5000 }).send(message(0, 100));
  time.run(100);
  const early = a.stats();
  forward.route = (datagram) => (datagram.length > 8 ? [] : [20]);
  a.channel(1).send(message(1, 200));
  time.run(1000);
  a.send(message(2, 50_000));
  const { channels, queuedBytes } = a.stats();
  expect(channels[1]).toMatchObject({
    targetBitrate: 5000,
    queuedBytes: 0,
    bytesSent: 380,
    messages: { delivered: 1, lost: 1 },
  });
  expect([channels[0].queuedBytes, early.channels[1].messages.lost]).toEqual([queuedBytes, 0]);
  expect(b.stats().channels).toMatchObject({
    0: { messagesReceived: 0 },
    1: { messagesReceived: 1, payloadBytesReceived: 100 },
  });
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
