// A sender and a receiver with mock codecs, on real sessions over a scriptable link.
import { onTestFinished, vi } from 'vitest';
import { fixed, pair, seededRandom } from '../../../core/src/testing/pair.js';
import { createVideoReceiver, createVideoSender } from '../index.js';
import { installCodecs, picture } from './codecs.js';

export { lossy, seededRandom } from '../../../core/src/testing/pair.js';

export const FRAME_MS = 1000 / 30;

export function call({ send = {}, receive = {}, bitrate = 700e3 } = {}) {
  const link = pair({ controller: fixed({ targetBitrate: bitrate }) });
  const { time, a, b, clocks } = link;
  const codecs = installCodecs(time.clock());
  const streamIds = vi.spyOn(Math, 'random').mockImplementation(seededRandom(1));
  onTestFinished(() => {
    streamIds.mockRestore();
    vi.unstubAllGlobals();
  });
  const shown = [];
  const errors = link.errors;
  const onError = (error) => errors.push(error);
  const onFrame = ({ timestamp, visibleRect }) =>
    shown.push({ atMs: time.now, capturedAtMs: timestamp / 1000, ...visibleRect });
  const self = {
    ...link,
    codecs,
    shown,
    newSender: (options) => createVideoSender({ session: a, clock: clocks[0], onError, ...send, ...options }),
    newReceiver: () => createVideoReceiver({ session: b, clock: clocks[1], onError, onFrame, ...receive }),
    /** Offers 30 frames a second. */
    film(durationMs, width, height) {
      for (let frame = 0; frame < Math.round(durationMs / FRAME_MS); frame++) {
        self.sender.send(picture(time.now, width, height));
        time.run(FRAME_MS);
      }
    },
    /** Loses all that is sent while one frame is filmed. */
    loseFrame() {
      const { route } = link.forward;
      link.forward.route = () => [];
      self.film(FRAME_MS);
      link.forward.route = route;
    },
    longestFreezeMs: () => Math.max(...shown.map(({ atMs }, index) => (shown[index + 1]?.atMs ?? time.now) - atMs)),
  };
  self.sender = self.newSender();
  self.receiver = self.newReceiver();
  return self;
}
