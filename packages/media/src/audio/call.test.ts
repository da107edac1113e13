import { expect, test } from 'vitest';
import { createVideoReceiver } from '../receive/video-receiver.js';
import { call, FRAME_MS, lossy, seededRandom } from '../testing/call.js';
import { picture } from '../testing/codecs.js';
import { createAudioReceiver } from './audio-receiver.js';
import { createAudioSender } from './audio-sender.js';
import { CONCEALED, installWebAudio, sound } from './testing/web-audio.js';

const settle = () => new Promise(setImmediate);

/** Each second of the source's sound has a level of its own. */
async function soundCall({ send = {}, receive = {}, world = {}, latencyMs = 40, chunkMs = 20 } = {}) {
  const link = call();
  const { time, a, b, clocks, errors } = link;
  const audio = Object.assign(installWebAudio(time, { latencyMs }), world);
  const onError = (error) => errors.push(error);
  const newVoice = () => createAudioSender({ session: a, clock: clocks[0], onError, ...send });
  const ear = createAudioReceiver({ session: b, clock: clocks[1], onError, ...receive });
  const self = { ...link, audio, ear, voice: newVoice(), newVoice };
  await settle();
  let chunks = 0;
  const speak = () => {
    const atMs = chunkMs * chunks++;
    self.voice.send(sound(atMs, 1 + Math.floor(atMs / 1000), chunkMs));
  };
  time.at(chunkMs, () => time.every(chunkMs, speak));
  return Object.assign(self, {
    heardAtMs: (second) => audio.heard.find(({ level }) => level === 1 + second)?.atMs,
    concealed: () => ear.stats().concealedMs / ear.stats().playedMs,
  });
}

test.for([10, 20, 100])('sound in pieces of %i ms is played whole', async (chunkMs) => {
  const { time, audio, ear, voice, errors, heardAtMs } = await soundCall({ chunkMs });
  time.run(4000);
  const levels = audio.heard.filter(({ atMs }) => atMs > heardAtMs(1)).map(({ level }) => level);
  expect(levels).toEqual(levels.toSorted());
  expect(heardAtMs(3) - 3000).toBeLessThan(Math.max(20, chunkMs) + 20 + 40 + 65);
  expect(ear.stats()).toMatchObject({ framesDropped: 0, running: true });
  expect([voice.stats().copies, errors]).toEqual([0, []]);
});

test.for([1, 2])('copies hide 10% loss on a path too long to resend on (seed %i)', async (seed) => {
  const results = [];
  for (const send of [{}, { copies: 0 }]) {
    const { time, forward, backward, audio, concealed } = await soundCall({ send });
    forward.route = lossy(0.1, seededRandom(seed), 250);
    backward.route = () => [250];
    time.run(20_000);
    const quanta = audio.heard.filter(({ level }) => level === CONCEALED).length;
    expect(concealed()).toBeCloseTo(quanta / audio.heard.length, 2);
    results.push(concealed());
  }
  expect(results[0]).toBeLessThan(0.015);
  expect(results[1]).toBeGreaterThan(0.05);
});

test("sound's rate is set aside from the video's until the sender closes", async () => {
  const { time, a, voice } = await soundCall({ send: { copies: 1 } });
  time.run(1000);
  expect(a.targetBitrate - a.channel(1).targetBitrate).toBeCloseTo((8 * voice.stats().bytesSent) / 0.98, -4);
  voice.close();
  expect(a.channel(1).targetBitrate).toBeGreaterThan(a.targetBitrate - 2000);
});

async function filmInStep({ latencyMs, videoLateMs = 0, stampAheadMs = 0 }) {
  const self = await soundCall({ latencyMs });
  const { time, b, clocks, ear, sender, receiver } = self;
  const shownAtMs = [];
  receiver.close();
  const onFrame = ({ timestamp }) => {
    shownAtMs[Math.floor((timestamp / 1000 - stampAheadMs + 1) / 1000)] ??= time.now;
  };
  createVideoReceiver({ session: b, clock: clocks[1], syncTo: ear, onFrame });
  time.at(videoLateMs, () => time.every(FRAME_MS, () => sender.send(picture(time.now - videoLateMs + stampAheadMs))));
  time.run(9000);
  return { ...self, shownAtMs };
}

test.for([
  { latencyMs: 10, videoLateMs: 0 },
  { latencyMs: 250, videoLateMs: 0 },
  { latencyMs: 10, videoLateMs: 300 },
])('picture and sound meet, with an output of $latencyMs ms and video $videoLateMs ms late', async (options) => {
  const { shownAtMs, heardAtMs, concealed } = await filmInStep(options);
  for (const second of [4, 5, 6, 7, 8]) expect(Math.abs(shownAtMs[second] - heardAtMs(second))).toBeLessThan(35);
  expect(concealed()).toBeLessThan(0.005);
});

test('a picture that is stamped by another clock neither waits nor holds the sound', async () => {
  const { shownAtMs, heardAtMs } = await filmInStep({ latencyMs: 10, stampAheadMs: -60_000 });
  expect(shownAtMs[8] - 8000).toBeLessThan(80);
  expect(heardAtMs(8) - 8000).toBeLessThan(120);
});

test('the picture goes on when the sound stops, and the sound stops waiting when the picture does', async () => {
  const mute = await filmInStep({ latencyMs: 250 });
  mute.voice.close();
  mute.time.run(3000);
  expect(mute.shownAtMs[11] - 11_000).toBeLessThan(80);
  const dark = await filmInStep({ latencyMs: 10, videoLateMs: 300 });
  dark.sender.close();
  dark.time.run(6000);
  expect(dark.heardAtMs(14) - 14_000).toBeLessThan(120);
});

test('an output that the browser holds back starts at a click, with no stale sound', async () => {
  const { time, audio, ear, heardAtMs } = await soundCall({ world: { state: 'suspended' } });
  time.run(2500);
  expect(ear.stats().running).toBe(false);
  audio.click();
  time.run(1000);
  expect(heardAtMs(1)).toBeUndefined();
  expect(heardAtMs(3) - 3000).toBeLessThan(150);
});

test('it follows a new sender, and replaces codecs that fail', async () => {
  const self = await soundCall();
  self.time.run(1500);
  self.voice.close();
  self.voice = self.newVoice();
  self.time.run(1000);
  for (const codec of self.audio.codecs) if (codec.state === 'configured') codec.fail();
  self.time.run(2000);
  for (const second of [2, 4]) expect(self.heardAtMs(second) - 1000 * second).toBeLessThan(150);
  expect(self.errors.map(({ message }) => message).sort()).toEqual([
    'Cannot decode Opus: reclaimed',
    'Cannot encode Opus: reclaimed',
  ]);
});

test('video on the channel of sound is reported once', async () => {
  const { time, a, ear, errors } = await soundCall();
  for (const _ of [1, 2]) a.channel(2).send(Uint8Array.of(0x11, 0, 0));
  time.run(100);
  expect(ear.stats().unreadableMessages).toBe(2);
  expect(errors.map(({ message }) => message)).toEqual(['Channel 2 brought a message that is not version 1 sound']);
});

test('a worklet that cannot load closes the receiver, and says why', async () => {
  const { ear, errors } = await soundCall({ world: { refusesWorklet: true } });
  expect([ear.closed, errors[0].message]).toEqual([true, expect.stringContaining('Content-Security-Policy')]);
});

test('both ends close with their sessions, and leave nothing running', async () => {
  const { time, a, audio, clocks, voice, ear } = await soundCall();
  time.run(500);
  a.close();
  time.run(500);
  expect([voice.closed, ear.closed, voice.send(sound(0, 1))]).toEqual([true, true, false]);
  expect(new Set([...audio.codecs, ...audio.contexts].map(({ state }) => state))).toEqual(new Set(['closed']));
  expect(clocks[1].timers.size).toBe(0);
});

test('bad input is refused by name', async () => {
  const { a, b, voice } = await soundCall();
  expect(() => createAudioSender({ session: a })).toThrow('channel 2 has a sender already');
  expect(() => createAudioSender({ session: b, copies: 4 })).toThrow('copies must be an integer from 0 to 3');
  expect(() => createAudioSender({ session: b, bitRate: 1 })).toThrow('no option "bitRate"');
  expect(() => createAudioReceiver({ session: a, maxDelayMs: 0 })).toThrow('maxDelayMs must be a number from 60');
  expect(() => createAudioReceiver({ session: a, destination: { context: { sampleRate: 44_100 } } })).toThrow('48000');
  expect(() => voice.send(sound(0, 1, 20, 6))).toThrow('numberOfChannels');
  expect(() => voice.send(undefined)).toThrow('an AudioData');
});
