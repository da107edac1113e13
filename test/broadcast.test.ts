import { createBroadcast, createVideoReceiver, createVideoSender } from 'paceline/media';
import { describe, expect, test } from 'vitest';
import { picture } from '../packages/media/src/testing/codecs.js';
import { readMessage, writeMessage } from '../packages/media/src/wire/message.js';
import { readDemand, writeDemand } from '../packages/media/src/wire/rates.js';
import { FRAME_MS, stage, undecodable, WIDE } from './support/broadcast.js';

const seed = Number(process.env.FUZZ_SEED ?? 1);
const link = (bitrate, more = {}) => ({ bitrate, delay: '20ms', ...more });
/** Low rates keep the tests cheap. */
const ONE_MEGABIT = { channel: { maxBitrate: 1e6 } };
const SIMULCAST = {
  simulcast: [
    { height: 90, maxBitrate: 100e3 },
    { height: 180, maxBitrate: 300e3 },
    { height: 360, maxBitrate: 1e6 },
  ],
};
const framesMade = ({ sender }) => sender.simulcastStats().map(({ framesSent }) => framesSent);

describe('with one viewer', () => {
  test("the encoder follows the viewer's link down and up", () => {
    const call = stage({ seed });
    const viewer = call.join(link('1.5Mbps'));
    for (const bitrate of [1.5e6, 400e3, 1.2e6]) {
      viewer.network.update(link(`${bitrate}bps`));
      call.film(10_000);
      const got = call.recent(viewer, 4000);
      expect(got.bitrate / bitrate).toBeGreaterThan(0.7);
      expect(got.p95Ms).toBeLessThan(250);
      expect(got.frozenShare).toBe(0);
    }
    expect(undecodable(viewer)).toEqual([]);
    expect(call.errors).toEqual([]);
  });

  test('the publisher skips frames during a stall, and the picture goes on from where it was', () => {
    const call = stage({ seed, send: ONE_MEGABIT });
    const viewer = call.join(link('2Mbps', { handovers: [{ at: '8s', duration: '1s' }] }));
    call.film(8000);
    const before = call.sender.stats();
    call.film(1000);
    expect(call.sender.stats().framesSkipped - before.framesSkipped).toBeGreaterThan(12);
    call.film(2000);
    expect(call.recent(viewer, 1000).fps).toBeGreaterThan(27);
    expect(undecodable(viewer)).toEqual([]);
  });

  test.each([
    ['the viewer', 'handovers', undefined],
    ['the publisher', undefined, 'handovers'],
  ])('when the link of %s is out for 2 s, a few frames span that time, and it needs no key frame', (_, down, up) => {
    const outage = (key) => link('2Mbps', key && { [key]: [{ at: '8s', duration: '2s' }] });
    const call = stage({ seed, send: ONE_MEGABIT, uplink: outage(up) });
    const viewer = call.join(outage(down));
    call.film(8000);
    const before = call.sender.stats();
    call.film(2000);
    expect(call.sender.stats().framesSent - before.framesSent).toBeLessThan(18);
    call.film(500);
    expect(viewer.shown.at(-1).delayMs).toBeLessThan(200);
    // By the time of capture, of what was encoded in the outage.
    const capturedMs = viewer.shown.map(({ atMs, delayMs }) => atMs - delayMs).filter((atMs) => atMs < 10_000);
    expect(capturedMs.at(-1)).toBeGreaterThan(9200);
    expect(call.sender.stats().keyFramesSent).toBe(before.keyFramesSent);
  });

  test('nothing is encoded while nobody watches', () => {
    const call = stage({ seed, send: ONE_MEGABIT });
    call.film(1000);
    expect(call.sender.send(picture(call.clock.now()))).toBe(false);
    const viewer = call.join(link('2Mbps'));
    call.film(2000);
    expect(call.recent(viewer, 1000).fps).toBeGreaterThan(27);
    viewer.far.close();
    call.film(500);
    expect([viewer.viewer.closed, call.broadcast.stats().viewers]).toEqual([true, 0]);
    expect(call.sender.send(picture(call.clock.now()))).toBe(false);
  });

  test('a new sender takes over', () => {
    const call = stage({ seed, send: ONE_MEGABIT });
    const viewer = call.join(link('600kbps'));
    call.film(3000);
    call.sender.close();
    call.sender = call.newSender(SIMULCAST);
    call.film(5000);
    expect(call.recent(viewer, 2000)).toMatchObject({ frozenShare: 0 });
    expect(call.sender.stats().bitrate).toBeLessThan(600e3);
    expect(call.errors).toEqual([]);
  });

  test('the sender goes back to its own rate when the broadcast has gone', () => {
    const call = stage({ seed, send: ONE_MEGABIT });
    call.film(1000);
    call.broadcast.close();
    let shown = 0;
    createVideoReceiver({ session: call.publisher.far, clock: call.clock, onFrame: () => shown++ });
    call.film(8000);
    expect(shown).toBeGreaterThan(45);
  });
});

describe('with several viewers', () => {
  test('slower ones get fewer temporal layers, and hold nobody back', () => {
    const call = stage({ seed, send: ONE_MEGABIT });
    const viewers = ['3Mbps', '800kbps'].map((bitrate) => call.join(link(bitrate)));
    call.film(15_000);
    const [fast, slow] = viewers.map((viewer) => call.recent(viewer, 6000));
    expect(fast.bitrate).toBeGreaterThan(900e3);
    expect(fast.fps).toBeGreaterThan(29);
    expect(slow.fps).toBeGreaterThan(13);
    expect(slow.fps).toBeLessThan(24);
    expect(slow.frozenShare).toBe(0);
    expect(viewers.flatMap(undecodable)).toEqual([]);
  });

  test('each gets the encoding that fits, as one stream, and one that nobody watches is not made', () => {
    const simulcast = [100e3, 500e3, 1.5e6].map((maxBitrate, index) => ({ height: 90 << index, maxBitrate }));
    const call = stage({ seed, send: { simulcast } });
    const [fast, slow] = ['3Mbps', '200kbps'].map((bitrate) => call.join(link(bitrate)));
    call.film(10_000);
    const before = framesMade(call);
    call.film(2000);
    expect([fast, slow].map((viewer) => call.recent(viewer, 1000).height)).toEqual([360, 90]);
    expect(framesMade(call).map((count, index) => count > before[index])).toEqual([true, false, true]);
    slow.network.update(link('750kbps'));
    call.film(7000);
    expect(slow.viewer.stats()).toMatchObject({ encoding: 1, height: 180, droppedLayers: 0 });
    expect(call.recent(slow, 7000)).toMatchObject({ height: 180, frozenShare: 0 });
    expect(new Set(slow.arrived.map(({ streamId }) => streamId)).size).toBe(1);
    expect([fast, slow].flatMap(undecodable)).toEqual([]);
    expect(call.errors).toEqual([]);
  });

  test('a viewer never tries an encoding of twice its link', () => {
    const call = stage({ seed, send: SIMULCAST });
    const [, slow] = ['3Mbps', '500kbps'].map((bitrate) => call.join(link(bitrate)));
    // Until the two rates part, the main encoding follows both viewers.
    call.film(3000);
    const before = slow.shown.length;
    call.film(15_000);
    expect(Math.max(...slow.shown.slice(before).map(({ height }) => height))).toBe(180);
    expect(call.recent(slow, 15_000).frozenShare).toBe(0);
  });

  test('a narrow uplink keeps the smallest encoding, and gives the rest to the main one', () => {
    const call = stage({ seed, send: SIMULCAST, uplink: link('600kbps') });
    const [fast, slow] = ['3Mbps', '200kbps'].map((bitrate) => call.join(link(bitrate)));
    call.film(15_000);
    expect(call.recent(slow, 4000)).toMatchObject({ height: 90, frozenShare: 0 });
    expect(call.recent(fast, 4000).bitrate).toBeGreaterThan(280e3);
    expect(call.recent(fast, 4000).frozenShare).toBe(0);
  });

  test('video pauses on a link too narrow for it, sound goes on, and video comes back', () => {
    const call = stage({ seed, send: ONE_MEGABIT });
    const [, slow] = ['3Mbps', '120kbps'].map((bitrate) => call.join(link(bitrate)));
    const microphone = call.publisher.near.channel(2, { priority: 1, maxBitrate: 32e3 });
    const speak = () => microphone.send(new Float64Array(16).fill(call.clock.now()));
    call.film(8000, speak);
    const delays = [];
    slow.far
      .channel(2)
      .on('message', (bytes) => delays.push(call.clock.now() - new Float64Array(bytes.slice().buffer)[0]));
    call.film(5000, speak);
    expect(call.recent(slow, 5000).fps).toBe(0);
    expect(slow.viewer.stats().encoding).toBeUndefined();
    expect(delays.length).toBeGreaterThan(146);
    expect(Math.max(...delays)).toBeLessThan(300);
    slow.network.update(link('3Mbps'));
    call.film(10_000, speak);
    expect(call.recent(slow, 1000).fps).toBeGreaterThan(27);
  });

  test.each([
    ['one encoding', ONE_MEGABIT],
    ['simulcast', SIMULCAST],
  ])('with %s, each new one has a picture within a second, and they share key frames', (_, send) => {
    const call = stage({ seed, send });
    call.join(link('3Mbps'));
    call.film(6000);
    const before = call.broadcast.stats().keyFrameRequests;
    const waits = Array.from({ length: 10 }, () => {
      const joined = { atMs: call.clock.now(), ...call.join(link('3Mbps')) };
      call.film(100);
      return () => joined.shown[0].atMs - joined.atMs;
    });
    expect(call.broadcast.stats().keyFrameRequests - before).toBeLessThanOrEqual(4);
    call.film(1000);
    expect(Math.max(...waits.map((wait) => wait()))).toBeLessThan(1000);
  });

  test('frames that a lossy uplink delivers out of order are passed on after their references', () => {
    const call = stage({ seed, send: ONE_MEGABIT, uplink: link('3Mbps', { loss: '5%' }) });
    const viewers = [WIDE, WIDE].map((spec) => call.join(spec));
    call.film(8000);
    const seen = new Set();
    for (const { type, number, reference } of viewers[0].arrived) {
      expect(type === 'key' || seen.has(reference)).toBe(true);
      seen.add(number);
    }
    expect(call.recent(viewers[0], 4000).fps).toBeGreaterThan(26);
  });
});

describe('a bad viewer costs the others nothing', () => {
  function beside(link, act) {
    const call = stage({ seed, send: ONE_MEGABIT });
    const [good, bad] = [WIDE, link].map((spec) => call.join(spec));
    call.film(6000);
    call.film(16_000, () => act(bad));
    const got = call.recent(good, 16_000);
    expect(got.fps).toBeGreaterThan(29.5);
    expect(got.bitrate).toBeGreaterThan(900e3);
    expect(call.errors).toEqual([]);
    return got;
  }

  test('one that stalls', () => {
    let mostQueuedBytes = 0;
    const got = beside(link('3Mbps', { outages: [{ at: '6s', duration: '20s' }] }), ({ near }) => {
      mostQueuedBytes = Math.max(mostQueuedBytes, near.queuedBytes);
    });
    expect(got.keyFrames).toBe(0);
    expect(mostQueuedBytes).toBeLessThan(60_000);
  });

  test('one that asks for a key frame after every frame', () => {
    const got = beside(WIDE, ({ far, arrived }) =>
      far.channel(1).send(writeMessage({ ...arrived.at(-1), type: 'request' })),
    );
    // Its wait doubles from half a second.
    expect(got.keyFrames).toBeGreaterThan(0);
    expect(got.keyFrames).toBeLessThanOrEqual(6);
  });

  test('one that sends rubbish, and demands next to nothing as a relay would', () => {
    let sequence = 0;
    beside(WIDE, ({ far, arrived }) => {
      const demand = {
        streamId: arrived[0].streamId,
        bitrate: 1,
        backlogMs: 60_000,
        overdueMs: 60_000,
        watched: 255,
        wantsLayers: true,
      };
      const bytes = writeDemand(demand, ++sequence);
      for (const message of [bytes, bytes.subarray(0, sequence % 13), Uint8Array.of(sequence, 1, 2)])
        far.channel(1).send(message);
    });
  });
});

describe('a chain of two relays', () => {
  test("the encoder follows the far viewer's link, and then the link between the relays", () => {
    const call = stage({ seed });
    const second = call.chain(WIDE);
    const viewer = call.join(link('1Mbps'), second);
    for (const bitrate of [1e6, 500e3]) {
      call.film(12_000);
      const got = call.recent(viewer, 4000);
      expect(got.bitrate / bitrate).toBeGreaterThan(0.65);
      expect(got.frozenShare).toBe(0);
      expect(got.p95Ms).toBeLessThan(300);
      second.network.update(link('500kbps'));
    }
    // The viewer reads the publisher's clock through both relays.
    const delays = viewer.shown.slice(-30).map(({ delayMs }) => delayMs);
    expect(viewer.receiver.stats().captureToScreenMs).toBeGreaterThan(Math.min(...delays) - 20);
    expect(viewer.receiver.stats().captureToScreenMs).toBeLessThan(Math.max(...delays) + 20);
    expect(undecodable(viewer)).toEqual([]);
  });

  test('the encodings that the far viewers need cross it, and no others', () => {
    const call = stage({ seed, send: SIMULCAST });
    const second = call.chain(WIDE, { trusted: true });
    const fast = call.join(link('3Mbps'));
    const far = ['200kbps', '600kbps'].map((bitrate) => call.join(link(bitrate), second));
    call.film(12_000);
    const { bytesSent } = second.viewer.stats();
    call.film(4000);
    expect([...far, fast].map((viewer) => call.recent(viewer, 4000))).toMatchObject(
      [90, 180, 360].map((height) => ({ height, frozenShare: 0 })),
    );
    expect((8 * (second.viewer.stats().bytesSent - bytesSent)) / 4).toBeLessThan(500e3);

    // The fastest viewer is now a far one, so the main encoding comes down to it.
    fast.viewer.close();
    call.film(8000);
    expect(far[1].viewer.stats().encoding).toBe(2);
    expect(call.recent(far[1], 3000).bitrate).toBeGreaterThan(400e3);
    expect(far.flatMap(undecodable)).toEqual([]);
    expect(call.errors).toEqual([]);
  });
});

test('two broadcasts make a two-way call on the same channels', () => {
  const call = stage({ seed });
  const { clock, publisher } = call;
  const other = call.join(link('700kbps'));
  createBroadcast({ session: other.near }).add(publisher.far);
  const answer = createVideoSender({ session: other.far, clock });
  let shown = 0;
  createVideoReceiver({ session: publisher.near, clock, onFrame: () => shown++ });
  call.film(10_000, () => answer.send(picture(clock.now())));
  expect(shown).toBeGreaterThan((0.9 * 10_000) / FRAME_MS);
  expect(call.recent(other, 4000).fps).toBeGreaterThan(27);
  expect(call.recent(other, 4000).bitrate).toBeGreaterThan(400e3);
});

test('it ends with the publisher, and leaves the viewers free for another', () => {
  const call = stage({ seed });
  const { viewer, near, far } = call.join(WIDE);
  call.film(500);
  call.publisher.near.close();
  call.clock.advance(100);
  expect([call.broadcast.closed, viewer.closed, near.closed]).toEqual([true, true, false]);
  expect(call.broadcast.add(near).closed).toBe(true);
  expect(createBroadcast({ session: far }).add(near).closed).toBe(false);
});

test('bad input is named', () => {
  const call = stage({ seed });
  const { near } = call.join(WIDE);
  expect(() => createBroadcast({})).toThrow('session must be a session');
  expect(() => createBroadcast({ session: near, audioChannelId: 1 })).toThrow('audioChannelId must be another channel');
  expect(() => call.broadcast.add({})).toThrow('a viewer must be a session');
  expect(() => call.broadcast.add(near, { relay: true })).toThrow('no option "relay"');
  expect(() => call.broadcast.add(near)).toThrow('channel 1 has');
  const again = [{ channelId: 3 }, { channelId: 4, audioChannelId: 5 }].map((ids) => call.broadcast.add(near, ids));
  call.publisher.near.channel(2).send(Uint8Array.of(1));
  call.clock.advance(100);
  expect(again.map(({ closed }) => closed)).toEqual([true, false]);
  expect(call.errors.pop().message).toContain('needs another audioChannelId');

  call.sender.close();
  const [small, large] = SIMULCAST.simulcast;
  expect(() => call.newSender({ simulcast: 3 })).toThrow('simulcast must be true, false or a list');
  expect(() => call.newSender({ simulcast: [large, small] })).toThrow('simulcast[1].maxBitrate must be more');
  expect(() => call.newSender({ simulcast: [{ maxBitrate: 1e6 }] })).toThrow('simulcast[0].height');

  for (const message of [Uint8Array.of(0x21), Uint8Array.of(0x11)]) call.publisher.near.channel(1).send(message);
  call.clock.advance(100);
  expect(call.broadcast.stats().unreadableMessages).toBe(2);
  expect(call.errors.map(String)).toEqual(['Error: Channel 1 brought a message that is not version 1 video']);
});

describe('with peers of the first release', () => {
  test('a receiver gets nothing but the frames of one stream, from a simulcast sender as from a relay', () => {
    const call = stage({ seed, send: SIMULCAST });
    const [direct, relayed] = [WIDE, link('200kbps')].map((spec) => call.connect(spec));
    const heard = [direct, relayed].map(({ far }) => {
      const messages = [];
      far.channel(1).on('message', (bytes) => messages.push(readMessage(bytes)));
      return messages;
    });
    call.join(WIDE);
    call.broadcast.add(relayed.near);
    const sender = call.newSender({ ...SIMULCAST, session: direct.near });
    call.film(4000, () => sender.send(picture(call.clock.now())));
    for (const got of heard) {
      expect(new Set(got.map(({ type }) => type))).toEqual(new Set(['key', 'delta']));
      expect(new Set(got.map(({ streamId }) => streamId)).size).toBe(1);
    }
  });

  test('a sender that hears no demand is thinned by its temporal layers', () => {
    const call = stage({ seed, send: { ...ONE_MEGABIT, encoder: { scalabilityMode: 'L1T3' } } });
    const channel = call.publisher.far.channel(1);
    const send = channel.send.bind(channel);
    channel.send = (bytes, options) => readDemand(bytes) ?? send(bytes, options);
    const viewer = call.join(link('800kbps'));
    call.film(15_000);
    expect(call.sender.stats().bitrate).toBeGreaterThan(900e3);
    expect(call.recent(viewer, 5000).frozenShare).toBe(0);
    expect(call.recent(viewer, 5000).fps).toBeGreaterThan(13);
    expect(undecodable(viewer)).toEqual([]);
  });
});
