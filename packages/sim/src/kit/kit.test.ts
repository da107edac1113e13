import { describe, expect, test } from 'vitest';
import { checkController } from './index.js';

/** A plain AIMD window, and a way to break it: `flaw` returns members that take the place of its own. */
function aimd(flaw = () => ({})) {
  return {
    name: 'aimd',
    create(context) {
      const { path } = context;
      const state = { packets: 4, calmFrom: 0 };
      const sound = {
        pacingBitrate: Infinity,
        get windowBytes() {
          return state.packets * path.maxPacketBytes;
        },
        get targetBitrate() {
          return (8000 * state.packets * path.maxPacketBytes) / Math.max(path.smoothedRttMs, 1);
        },
        onFeedback({ acked, lost }) {
          if (lost.some(({ sequence }) => sequence >= state.calmFrom)) {
            state.packets = Math.max(state.packets / 2, 2);
            state.calmFrom = path.nextSequence;
          }
          state.packets += acked.filter(({ appLimited }) => !appLimited).length / state.packets;
        },
      };
      const members = Object.getOwnPropertyDescriptors(flaw({ state, sound, context }));
      return Object.create(sound, members);
    },
  };
}

const failed = (report) => report.checks.filter(({ passed }) => !passed).map(({ name }) => name);

test('passes a sound controller, and says what it measured', () => {
  const report = checkController(aimd());
  expect(report).toMatchObject({ passed: true, failures: [] });
  expect(report.checks.find(({ name }) => name === 'progress').detail).toMatch(/carried (19\d\d|2000) kbit\/s/);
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
      'recovery',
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
    expect(failed(report)).toEqual([check]);
    expect(report.passed).toBe(false);
    expect(report.failures).toEqual([expect.stringMatching(`^${check}: `)]);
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

test.each([
  [{ targetBitrate: Number.NaN }, /after create, targetBitrate is NaN/],
  [{ targetBitrate: Infinity }, /targetBitrate is Infinity/],
  [{ windowBytes: -1 }, /windowBytes is -1/],
  [{ windowBytes: Infinity }, /nothing limits the flow/],
  [{ pacingBitrate: undefined }, /pacingBitrate is undefined/],
  [{ feedbackIntervalMs: Infinity }, /feedbackIntervalMs is Infinity/],
  [{ figures: () => ({ ratio: 0 / 0 }) }, /figures\(\)\.ratio is NaN/],
  [{ timerAtMs: 0, onTimer() {} }, /onTimer does not move timerAtMs on/],
  [{ probe: { bitrate: 1e6, packets: 0.5 } }, /probe\.packets/],
  [{ onFeedback: undefined }, /onFeedback threw/],
])('names the fault in %o', (members, message) => {
  const { failures } = checkController(aimd(() => members));
  expect(failures[0]).toMatch(/^outputs: on a clean link, /);
  expect(failures[0]).toMatch(message);
});

test('finds an output that goes wrong only when the source runs dry', () => {
  const flaw = ({ state }) => ({
    onFeedback({ acked }) {
      state.packets = 10 * (acked.length > 0 ? acked.length / acked.filter((packet) => !packet.appLimited).length : 1);
    },
  });
  expect(checkController(aimd(flaw)).failures[0]).toMatch(/^outputs: with video .* after onFeedback/);
});

test("checks a receiver half's reports", () => {
  const half = { name: 'broken', create: () => ({ onPacket() {}, report: () => [Number.NaN] }) };
  const { failures } = checkController({ ...aimd(), receiver: { half, settings: [] } });
  expect(failures[0]).toMatch(/receiver half "broken".*finite numbers/);
});

test('refuses what is not a factory, and unknown options', () => {
  expect(() => checkController(aimd)).toThrow(/factory must be a controller factory, such as tfwc\(\)/);
  expect(() => checkController(aimd(), { sead: 1 })).toThrow(/"sead"/);
});
