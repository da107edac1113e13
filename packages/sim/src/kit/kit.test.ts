import { expect, test } from 'vitest';
import { checkController } from './index.js';
import { aimd } from './testing/aimd.js';

test('passes a sound controller, and says what it measured', () => {
  const report = checkController(aimd());
  expect(report).toMatchObject({ passed: true, failures: [] });
  expect(report.checks.find(({ name }) => name === 'progress').detail).toMatch(/carried (19\d\d|2000) kbit\/s/);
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
  expect(() => checkController({ ...aimd(), unfair: true })).toThrow(/unfair must be the reason, as a string/);
  expect(() => checkController(aimd(), { sead: 1 })).toThrow(/"sead"/);
});
