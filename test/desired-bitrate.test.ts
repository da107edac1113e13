import { cubic, gcc, glide, imtcp, nada, reno, scream, tear, tfrc, tfwc } from 'paceline';
import { simulate } from 'paceline/sim';
import { describe, expect, test } from 'vitest';

const LAYER_BITRATE = 150e3;
const WISH_AT_SECONDS = 10;

/** A source that stays at one thin layer. Gives the session's target and its padding so far, for each second. */
function call(controller, link, seconds, wishes) {
  const samples = [];
  const { flows } = simulate(
    {
      duration: `${seconds}s`,
      warmup: '2s',
      link: { delay: '25ms', ...link },
      flows: [{ controller, source: { type: 'layers', bitrates: [`${LAYER_BITRATE}bps`] }, desiredBitrate: wishes }],
    },
    {
      onSession(session, { end }) {
        const sample = () => {
          samples.push(session.stats());
          session.clock.setTimer(1000, sample);
        };
        if (end === 'sender') sample();
      },
    },
  );
  const paddingBitrate = (from, to) =>
    (8 * (samples[to].paddingBytesSent - samples[from].paddingBytesSent)) / (to - from);
  return { targets: samples.map(({ targetBitrate }) => targetBitrate), paddingBitrate, frames: flows[0].frames };
}

const wish = (bitrate) => [{ at: `${WISH_AT_SECONDS}s`, bitrate }];
/** glide explores by itself, within this over a minute. */
const EXPLORING_BITRATE = 20e3;

describe.each([glide(), tfwc(), tfrc(), tear(), imtcp(), reno(), cubic(), gcc(), scream(), nada()])(
  'under $name',
  (controller) => {
    test.each([
      ['a clean link', {}],
      ['a long one', { delay: '120ms' }],
      ['one with jitter', { jitter: '20ms' }],
    ])('a wish is met within 5 s on %s, and the padding stops', (_, link) => {
      const { targets, paddingBitrate, frames } = call(controller, { bitrate: '8Mbps', ...link }, 41, wish('4Mbps'));
      expect(targets[WISH_AT_SECONDS + 5]).toBeGreaterThanOrEqual(4e6);
      expect(paddingBitrate(20, 40)).toBeLessThan(1.5 * EXPLORING_BITRATE);
      expect(frames.onTimeShare).toBe(1);
    });

    test.each([
      ['deep', '300ms'],
      ['shallow', '20ms'],
    ])('a wish that a link with a %s queue cannot meet costs little and no frame, until it can', (_, time) => {
      const link = { bitrate: '1Mbps', queue: { time }, changes: [{ at: '40s', bitrate: '8Mbps' }] };
      const { targets, paddingBitrate, frames } = call(controller, link, 46, wish('4Mbps'));
      expect(paddingBitrate(10, 40)).toBeLessThan(0.03 * 1e6);
      expect(frames.onTimeShare).toBe(1);
      expect(targets[45]).toBeGreaterThanOrEqual(4e6);
    });
  },
);

test('a wish that is withdrawn is not probed for', () => {
  const wishes = [...wish('4Mbps'), { at: '20s', bitrate: '0bps' }];
  const { paddingBitrate } = call(tfrc(), { bitrate: '1Mbps' }, 31, wishes);
  expect([paddingBitrate(0, 9), paddingBitrate(21, 30)]).toEqual([0, 0]);
  expect(paddingBitrate(10, 20)).toBeGreaterThan(0);
});
