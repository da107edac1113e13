// A publisher, relays and viewers with mock codecs, on simulated links under glide.
import { createSession, glide } from 'paceline';
import { createBroadcast, createVideoReceiver, createVideoSender } from 'paceline/media';
import { createNetwork, createRandom, createTransportPair, VirtualClock } from 'paceline/sim';
import { onTestFinished, vi } from 'vitest';
import { installCodecs, picture } from '../../packages/media/src/testing/codecs.js';
import { readMessage } from '../../packages/media/src/wire/message.js';

export const FRAME_MS = 1000 / 30;
/** WebRTC's definition at 30 frames a second: a frame's time and 150 ms. */
const FREEZE_MS = 183;
export const WIDE = { bitrate: '20Mbps', delay: '10ms' };

export function stage({ seed = 1, send = {}, uplink = WIDE, createSender = createVideoSender } = {}) {
  const clock = new VirtualClock();
  const random = createRandom(seed);
  const codecs = installCodecs(clock);
  const streamIds = vi.spyOn(Math, 'random').mockImplementation(createRandom(seed, 'streams'));
  onTestFinished(() => {
    streamIds.mockRestore();
    vi.unstubAllGlobals();
  });
  const errors = [];
  const onError = (error) => errors.push(error);

  /** Media flows from `near` to `far`. */
  function connect(link, controller = glide()) {
    const network = createNetwork({ clock, link, seed: Math.floor(random() * 1e9) });
    const [near, far] = createTransportPair(network).map((transport) =>
      createSession({ transport, controller, clock, random, maxBitrate: 4e6 }),
    );
    return { network, near, far };
  }

  const publisher = connect(uplink);
  const self = {
    clock,
    codecs,
    errors,
    connect,
    publisher,
    broadcast: createBroadcast({ session: publisher.far, onError }),
    newSender: (options = send) => createSender({ session: publisher.near, clock, onError, ...options }),

    join(link, { broadcast = self.broadcast, controller = glide(), createReceiver = createVideoReceiver } = {}) {
      const ends = connect(link, controller);
      const shown = [];
      const arrived = [];
      const onFrame = ({ timestamp, visibleRect: { height } }) =>
        shown.push({ atMs: clock.now(), delayMs: clock.now() - timestamp / 1000, height });
      const receiver = createReceiver({ session: ends.far, clock, onError, onFrame });
      ends.far.channel(1).on('message', (bytes) => {
        const { type, streamId, number, reference } = readMessage(bytes);
        if (type !== 'unknown')
          arrived.push({ type, streamId, number, reference, bytes: bytes.length, atMs: clock.now() });
      });
      return { ...ends, viewer: broadcast.add(ends.near), receiver, shown, arrived };
    },

    /** A second relay, which is a viewer of the first. */
    chain(link, options = {}) {
      const ends = connect(link);
      const broadcast = createBroadcast({ session: ends.far, onError });
      return { ...ends, broadcast, viewer: self.broadcast.add(ends.near, options) };
    },

    film(durationMs, onFrame = () => {}) {
      for (let frame = 0; frame < Math.round(durationMs / FRAME_MS); frame++) {
        self.sender.send(picture(clock.now()));
        onFrame();
        clock.advance(FRAME_MS);
      }
    },

    /** What a viewer got in the last `durationMs`. */
    recent({ shown, arrived }, durationMs) {
      const [fromMs, toMs] = [clock.now() - durationMs, clock.now()];
      const frames = shown.filter(({ atMs }) => atMs >= fromMs);
      const times = [fromMs, ...frames.map(({ atMs }) => atMs), toMs];
      const gaps = times.slice(1).map((atMs, index) => atMs - times[index]);
      const delays = frames.map(({ delayMs }) => delayMs).sort((a, b) => a - b);
      const messages = arrived.filter(({ atMs }) => atMs >= fromMs);
      return {
        fps: (1000 * frames.length) / durationMs,
        height: frames.at(-1)?.height,
        frozenShare: gaps.reduce((total, gap) => total + (gap > FREEZE_MS ? gap : 0), 0) / durationMs,
        p95Ms: delays[Math.floor(0.95 * delays.length)],
        bitrate: (8000 * messages.reduce((total, { bytes }) => total + bytes, 0)) / durationMs,
        keyFrames: messages.filter(({ type }) => type === 'key').length,
      };
    },
  };
  self.sender = self.newSender();
  return self;
}

/** Frames that reached a viewer although their reference never did. */
export function undecodable({ arrived }) {
  const names = new Set(arrived.map(({ streamId, number }) => `${streamId}/${number}`));
  return arrived.filter(({ type, streamId, reference }) => type === 'delta' && !names.has(`${streamId}/${reference}`));
}
