// Controllers that are unfit for a network, each of which the kit must fail.
import { DeliveryRate } from '@paceline/controllers';
import { describe, expect, test } from 'vitest';
import { checkController } from './index.js';
import { aimd, failed } from './testing/aimd.js';

/** Ignores loss and delay, and every 500 ms sets its rate to a multiple of what arrived. */
const follower = (gain) => ({
  name: 'follower',
  create({ startBitrate, path }) {
    let arrivedBytes = 0;
    return {
      windowBytes: Infinity,
      pacingBitrate: startBitrate,
      targetBitrate: startBitrate,
      timerAtMs: path.nowMs + 500,
      onFeedback({ acked }) {
        for (const { bytes } of acked) arrivedBytes += bytes;
      },
      onTimer() {
        this.pacingBitrate = this.targetBitrate = Math.max(gain * arrivedBytes * 16, path.minBitrate);
        this.timerAtMs = path.nowMs + 500;
        arrivedBytes = 0;
      },
    };
  },
});

const fixedWindow = (packets, targetBitrate) => ({
  name: 'fixed window',
  create: ({ path }) => ({
    windowBytes: packets * path.maxPacketBytes,
    pacingBitrate: Infinity,
    targetBitrate,
    onFeedback() {},
  }),
});

/** Keeps the queue short where there is one, and takes no notice of loss. */
const delayOnly = {
  name: 'delay only',
  create({ startBitrate, path }) {
    const delivery = new DeliveryRate();
    return {
      pacingBitrate: startBitrate,
      targetBitrate: startBitrate,
      get windowBytes() {
        return (this.pacingBitrate * 4 * path.smoothedRttMs) / 8000;
      },
      onFeedback({ acked }) {
        delivery.update(acked, 300);
        const gain = path.latestRttMs - path.minRttMs > 40 ? 0.9 : 1.3;
        this.pacingBitrate = this.targetBitrate = Math.max(gain * delivery.bitrate, path.minBitrate);
      },
    };
  },
};

/** Takes the share of about twenty TCP flows. */
const hog = aimd(({ state, sound }) => ({
  onFeedback(feedback) {
    const before = state.packets;
    sound.onFeedback(feedback);
    if (state.packets < before) state.packets = Math.max(0.97 * before - 0.5, 2);
  },
}));

test.each([
  ['sends 1.4 times what arrived', follower(1.4), ['loss', 'fairness']],
  ['sends 1.15 times what arrived', follower(1.15), ['loss']],
  ['has a window of six packets and a target of 0', fixedWindow(6, 0), ['utilization', 'thinRecovery']],
  ['has a window of six packets and a target of 200 kbit/s', fixedWindow(6, 200e3), ['utilization']],
  ['reacts to delay alone', delayOnly, ['loss']],
  ['hardly slows down at a loss', hog, ['fairness']],
])('fails a controller that %s', (_, factory, checks) => {
  expect(failed(checkController(factory))).toEqual(expect.arrayContaining(checks));
});

test('reports unfairness that is declared, and excuses nothing else for it', () => {
  const report = checkController({ ...follower(1.4), unfair: 'it comes first' });
  expect(report.unfair).toBe('it comes first');
  expect(failed(report)).toEqual(['loss']);
  expect(report.checks.find(({ name }) => name === 'fairness').detail).toMatch(
    /unfair \(it comes first\).* TCP flow [\d.]+%/,
  );
});

describe('fails only the check that a flaw offends', () => {
  test.each([
    ['backoff', 'asks the source for the same rate whatever happens', () => ({ targetBitrate: 2e6 })],
    [
      'blackout',
      'has a rate, and neither a window nor a timer',
      ({ sound }) => ({
        windowBytes: Infinity,
        get pacingBitrate() {
          return sound.targetBitrate;
        },
      }),
    ],
    [
      'recovery thinRecovery',
      'never forgets a silence',
      ({ state, sound }) => ({
        onFeedback(feedback, { nowMs }) {
          state.isScared ||= nowMs - (state.heardAtMs ?? nowMs) > 3000;
          state.heardAtMs = nowMs;
          if (state.isScared) state.packets = 2;
          else sound.onFeedback(feedback);
        },
      }),
    ],
    [
      'reordering',
      'starts over when a packet comes late',
      ({ state, sound }) => ({
        onFeedback(feedback) {
          state.isUpset ||= feedback.recovered.length > 0;
          if (state.isUpset) state.packets = 2;
          else sound.onFeedback(feedback);
        },
      }),
    ],
    [
      'utilization thinRecovery',
      'asks the source for a tenth of what it could carry',
      ({ sound }) => ({
        get targetBitrate() {
          return sound.targetBitrate / 10;
        },
      }),
    ],
    [
      'thinRecovery',
      'asks for nothing after a silence, until it has been kept busy',
      ({ state, sound }) => ({
        get targetBitrate() {
          return state.packetsToProve > 0 ? 0 : sound.targetBitrate;
        },
        onFeedback(feedback, { nowMs }) {
          if (nowMs - (state.heardAtMs ?? nowMs) > 3000) state.packetsToProve = 100;
          state.heardAtMs = nowMs;
          state.packetsToProve -= feedback.acked.filter(({ appLimited }) => !appLimited).length;
          sound.onFeedback(feedback);
        },
      }),
    ],
    [
      'determinism',
      'uses Math.random',
      ({ sound }) => ({
        get targetBitrate() {
          return sound.targetBitrate + Math.random();
        },
      }),
    ],
  ])('%s, when it %s', (check, _, flaw) => {
    const report = checkController(aimd(flaw));
    expect(failed(report)).toEqual(check.split(' '));
    expect(report.passed).toBe(false);
    expect(report.failures).toEqual(check.split(' ').map((name) => expect.stringMatching(`^${name}: `)));
  });

  test('takeover, when it expects to have seen every packet leave', () => {
    const flaw = ({ sound }) => {
      const sent = new Map();
      return {
        onPacketSent: (packet) => sent.set(packet.sequence, packet),
        onFeedback: (feedback) =>
          sound.onFeedback({ ...feedback, acked: feedback.acked.map((p) => sent.get(p.sequence)) }),
      };
    };
    const report = checkController(aimd(flaw));
    expect(failed(report)).toEqual(['outputs', 'takeover']);
    expect(report.failures[0]).toMatch(/when swapped in, at 5\.\d+ s, onFeedback threw TypeError/);
  });
});

test('fails a controller that is safe only because it hardly sends', () => {
  expect(failed(checkController(aimd(() => ({ pacingBitrate: 30e3, targetBitrate: 30e3 }))))).toContain('progress');
});
