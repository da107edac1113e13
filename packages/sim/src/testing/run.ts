import { expect } from 'vitest';
import { simulate } from '../simulate.js';

/** 2 Mbit/s with a round trip of 40 ms, for 20 s, unless it is told otherwise. */
export const run = (flows, link = {}, more = {}) =>
  simulate({
    duration: '20s',
    link: { bitrate: '2Mbps', delay: '20ms', queue: { time: '100ms' }, ...link },
    flows,
    ...more,
  });

/** A controller that sends at one rate on the wire, whatever happens. */
export const fixedRate = (bitrate) => ({
  name: 'fixed',
  create: () => ({
    windowBytes: Infinity,
    pacingBitrate: bitrate,
    targetBitrate: bitrate,
    onFeedback() {},
    figures: () => ({ bitrate }),
  }),
});

export function expectNear(actual, expected, share) {
  expect(actual).toBeGreaterThanOrEqual(expected * (1 - share));
  expect(actual).toBeLessThanOrEqual(expected * (1 + share));
}
