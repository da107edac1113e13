// A whole call in virtual time: sound and video under glide, from a publisher through a broadcast to a viewer.
import { createSession, glide } from 'paceline';
import * as media from 'paceline/media';
import { createNetwork, createTransportPair } from 'paceline/sim';
import { expect, onTestFinished, test, vi } from 'vitest';
import { seededRandom, Time } from '../packages/core/src/testing/pair.js';
import { installWebAudio, sound } from '../packages/media/src/audio/testing/web-audio.js';
import { installCodecs, picture } from '../packages/media/src/testing/codecs.js';

const CLEAR = { bitrate: '20Mbps', delay: '5ms' };
const BAD = { bitrate: '1.5Mbps', delay: '20ms', loss: '5%', jitter: '30ms' };

/** Runs for 10 s, and then measures for 40 s. The sound's level counts the seconds, so each change is a beep. */
async function call({ up = CLEAR, down = CLEAR, seed, hasVideo = true }) {
  const time = new Time();
  const clock = time.clock();
  const random = vi.spyOn(Math, 'random').mockImplementation(seededRandom(seed));
  onTestFinished(() => {
    random.mockRestore();
    vi.unstubAllGlobals();
  });
  installCodecs(clock);
  const { heard } = installWebAudio(time);
  const ends = (link) =>
    createTransportPair(createNetwork({ link, clock, seed })).map((transport) =>
      createSession({ transport, controller: glide(), clock }),
    );
  const [[publisher, inlet], [outlet, viewer]] = [ends(up), ends(down)];
  media.createBroadcast({ session: inlet, clock }).add(outlet);
  const shownAtMs = [];
  const onFrame = ({ timestamp }) => {
    shownAtMs[Math.floor((timestamp + 1000) / 1e6)] ??= time.now - (((timestamp + 1000) / 1000) % 1000);
  };
  const ear = media.createAudioReceiver({ session: viewer, clock });
  media.createVideoReceiver({ session: viewer, clock, syncTo: ear, onFrame });
  await new Promise(setImmediate);
  const voice = media.createAudioSender({ session: publisher, clock });
  const camera = media.createVideoSender({ session: publisher, clock });
  if (hasVideo) time.every(1000 / 30, () => camera.send(picture(time.now)));
  time.every(20, () => voice.send(sound(time.now - 20, 1 + Math.floor((time.now - 20) / 1000))));

  const read = () => ({ ...ear.stats(), videoBytes: viewer.stats().channels[1].payloadBytesReceived });
  time.run(10_000);
  const before = read();
  time.run(41_000);
  const grown = (name) => read()[name] - before[name];
  const beeps = Array.from({ length: 40 }, (_, index) => 10 + index).map((second) => {
    const heardAtMs = heard.find(({ level }) => level === 1 + second)?.atMs;
    return { delayMs: heardAtMs - 1000 * second, skewMs: shownAtMs[second] - heardAtMs };
  });
  return {
    concealedShare: grown('concealedMs') / grown('playedMs'),
    videoBitrate: (8 * grown('videoBytes')) / 41,
    inStepCount: beeps.filter(({ skewMs }) => Math.abs(skewMs) <= 60).length,
    medianDelayMs: beeps.map(({ delayMs }) => delayMs).sort((a, b) => a - b)[20],
  };
}

test.for([1, 2].flatMap((seed) => ['up', 'down'].map((side) => ({ side, seed }))))(
  'with 5% loss and 30 ms of jitter on the way $side, sound is whole and in step (seed $seed)',
  async ({ side, seed }) => {
    const { concealedShare, videoBitrate, inStepCount, medianDelayMs } = await call({ [side]: BAD, seed });
    expect(concealedShare).toBeLessThan(0.01);
    expect(inStepCount).toBeGreaterThanOrEqual(38);
    expect(videoBitrate).toBeGreaterThan(700e3);
    expect(medianDelayMs).toBeLessThan(400);
  },
);

test('sound alone fits itself to a link that is narrower than its usual rate', async () => {
  const { concealedShare } = await call({ up: { bitrate: '50kbps', delay: '20ms' }, seed: 1, hasVideo: false });
  expect(concealedShare).toBeLessThan(0.02);
});

test('video comes back after a spell in which sound took all of the link', async () => {
  const changes = [{ at: '8s', bitrate: '1.5Mbps' }];
  const { videoBitrate } = await call({ up: { bitrate: '50kbps', delay: '20ms', changes }, seed: 1 });
  expect(videoBitrate).toBeGreaterThan(800e3);
});
