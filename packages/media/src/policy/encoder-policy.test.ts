import { describe, expect, test } from 'vitest';
import { createEncoderPolicy } from './encoder-policy.js';

/** `run` offers frames to an encoder that makes `gain` times what it is told, and lists what the policy said. */
function bench(options) {
  const policy = createEncoderPolicy(options);
  let nowMs = 0;
  const run = (frames, targetBitrate, { gain = 1, queuedBytes = 0, intervalMs = 1000 / 30 } = {}) =>
    Array.from({ length: frames }, () => {
      nowMs += intervalMs;
      const settings = policy.onCapture({ targetBitrate, queuedBytes }, nowMs);
      if (settings) policy.onEncoded((gain * settings.bitrate) / 8 / settings.framerate);
      return settings;
    });
  return { policy, run };
}

test('lowers the rate with the very next frame', () => {
  const { run } = bench();
  expect(run(30, 3e6).at(-1)).toMatchObject({ bitrate: 3e6, framerate: 30, changed: false });
  expect(run(1, 1e6)[0]).toMatchObject({ bitrate: 1e6, changed: true });
});

test.each([1, 10])('keeps its rung through a stall of %d s, and leaves it on a link that stays narrow', (seconds) => {
  const ladder = [{ minBitrate: 0 }, { minBitrate: 500e3 }];
  const { run } = bench({ ladder });
  run(60, 2e6);
  expect(run(30 * seconds + 5, 30e3, { queuedBytes: 50e3 }).filter(Boolean)).toEqual([]);
  expect(new Set(run(60, 2e6).map(({ rung }) => rung))).toEqual(new Set([ladder[1]]));
  // An encoder that cannot get low enough has most of its frames skipped.
  const rungs = Array.from({ length: 9 }, () => run(3, 100e3, { queuedBytes: 50e3 }) && run(1, 100e3)[0].rung);
  expect(rungs.at(-1)).toBe(ladder[0]);
});

test('while feedback is overdue, makes ever fewer and smaller frames, and keeps its rung', () => {
  const ladder = [{ minBitrate: 0 }, { minBitrate: 500e3 }];
  const policy = createEncoderPolicy({ ladder });
  const capture = (frame, targetBitrate, overdueMs) =>
    policy.onCapture({ targetBitrate, queuedBytes: 0 }, (1000 * frame) / 30, overdueMs);
  for (let frame = -60; frame < 0; frame++) capture(frame, 2e6, 0);
  const made = Array.from({ length: 90 }, (_, frame) => ({
    frame,
    ...capture(frame, 30e3, (1000 * frame) / 30),
  })).filter(({ rung }) => rung);
  expect(made.length).toBeLessThan(14);
  expect(made.at(-1).frame).toBeGreaterThan(60);
  expect(made.find(({ frame }) => frame > 15).bitrate).toBeLessThan(50e3);
  expect(capture(90, 2e6, 0).rung).toBe(ladder[1]);
  expect(() => capture(91, 2e6, -1)).toThrow(/overdueMs/);
});

test('takes doublingMs to double the rate', () => {
  const { run } = bench({ doublingMs: 1000 });
  run(1, 1e6);
  const rates = run(90, 4e6).map(({ bitrate }) => bitrate / 1e6);
  expect(rates).toEqual(rates.toSorted((a, b) => a - b));
  expect(rates[29]).toBeGreaterThan(1.9);
  expect(rates[29]).toBeLessThanOrEqual(2.001);
  expect(rates[89]).toBeGreaterThan(3.8);
});

test('undoes a brief dip at once but goes no higher, and climbs out of a long one', () => {
  const recovery = (dipFrames) => {
    const { run } = bench({ doublingMs: 500 });
    run(30, 2e6);
    run(dipFrames, 0.5e6);
    return run(90, 4e6).map(({ bitrate }) => bitrate);
  };
  expect(recovery(2)[0]).toBeGreaterThan(1.5e6);
  expect(recovery(2)[0]).toBeLessThan(2e6);
  expect(recovery(90).findIndex((bitrate) => bitrate > 1.5e6)).toBeGreaterThan(20);
});

test('does not take an encoder that is slow to come down for one that overshoots', () => {
  const { policy, run } = bench();
  run(60, 3e6);
  for (let frame = 0; frame < 20; frame++) {
    run(1, 1e6, { gain: 1 + 2 * 0.8 ** frame });
    expect(policy.overshoot).toBeLessThan(1.02);
  }
});

test('a pause of the source earns no jump in rate', () => {
  const { run } = bench({ doublingMs: 500 });
  run(30, 1e6);
  expect(run(1, 9e6, { intervalMs: 60_000 })[0].bitrate).toBeLessThan(1.3e6);
});

test('ignores small changes until they add up', () => {
  const { run } = bench();
  const changes = [1e6, 0.97e6, 1.04e6, 0.96e6, 0.94e6].map((target) => run(5, target).some(({ changed }) => changed));
  expect(changes).toEqual([true, false, false, false, true]);
});

test.each([1.3, 2])('brings an encoder that makes %s times too much onto the target, and back', (gain) => {
  const { policy, run } = bench();
  expect((gain * run(300, 1e6, { gain }).at(-1).bitrate) / 1e6).toBeCloseTo(1, 1);
  expect(policy.overshoot).toBeCloseTo(gain, 1);
  expect(run(400, 1e6).at(-1).bitrate).toBeGreaterThan(0.95e6);
});

test('never asks more than the target of an encoder that makes too little', () => {
  expect(bench().run(300, 1e6, { gain: 0.2 }).at(-1).bitrate).toBe(1e6);
});

test('takes neither one key frame for overshoot, nor large frames with dropped ones between', () => {
  const { policy, run } = bench();
  run(1, 1e6, { gain: 15 });
  expect(run(30, 1e6).some(({ changed }) => changed)).toBe(false);
  for (let pair = 0; pair < 150; pair++) for (const gain of [2, 0]) run(1, 1e6, { gain });
  expect(policy.overshoot).toBeLessThan(1.02);
});

test('skips capture while the queue is backed up, and loses no change by it', () => {
  const { run } = bench();
  expect(run(1, 1e6, { queuedBytes: 12_000 })[0]).toBeDefined();
  expect(run(2, 0.9e6, { queuedBytes: 13_000 })).toEqual([undefined, undefined]);
  expect(run(1, 0.9e6)[0]).toMatchObject({ bitrate: 0.9e6, changed: true });
});

test.each([5, 15, 60])('finds that the source runs at %s frames a second', (framerate) => {
  const settings = bench().run(300, 1e6, { intervalMs: 1000 / framerate });
  expect(Math.abs(settings.at(-1).framerate / framerate - 1)).toBeLessThan(0.06);
});

test.each([15, 75, 300])('%d frames that pile up behind a stalled thread change nothing', (frames) => {
  const ladder = [{ minBitrate: 0 }, { minBitrate: 500e3 }];
  const { run } = bench({ ladder });
  run(60, 1e6);
  const settings = [
    ...run(1, 1e6, { intervalMs: (1000 * frames) / 30 }),
    ...run(frames - 1, 1e6, { intervalMs: 0.1 }),
    ...run(60, 1e6),
  ];
  for (const { bitrate, framerate, rung } of settings) {
    expect(Math.abs(framerate - 30)).toBeLessThanOrEqual(2);
    expect(bitrate).toBeGreaterThan(0.94e6);
    expect(rung).toBe(ladder[1]);
  }
});

test('steps along a ladder of layers, and down when the encoder cannot get low enough', () => {
  const ladder = [1, 2, 3].map((layers) => ({ layers, minBitrate: (layers - 1) * 500e3 }));
  const { run } = bench({ ladder });
  expect(run(1, 1.2e6)[0].rung).toBe(ladder[2]);
  expect(run(90, 1.2e6, { gain: 1.6 }).at(-1).rung).toBe(ladder[1]);
});

test('leaves a rung whose floor is above the target, though the rate after overshoot would afford it', () => {
  const ladder = [
    { minBitrate: 0, floorBitrate: 150e3 },
    { minBitrate: 100e3, floorBitrate: 450e3 },
  ];
  const policy = createEncoderPolicy({ ladder });
  const rungs = Array.from({ length: 900 }, (_, frame) => {
    const { bitrate, rung } = policy.onCapture({ targetBitrate: 280e3, queuedBytes: 0 }, (frame * 1000) / 30);
    policy.onEncoded(Math.max(bitrate, rung.floorBitrate) / 240);
    return rung;
  });
  expect(rungs[0]).toBe(ladder[1]);
  expect(new Set(rungs.slice(240))).toEqual(new Set([ladder[0]]));
});

test.each([5, 6])('leaves it within 3 s when only one frame in %d finds room in the queue', (frames) => {
  const ladder = [{ minBitrate: 0 }, { minBitrate: 100e3 }];
  const { run } = bench({ ladder });
  const rungs = Array.from({ length: 90 / frames }, () => {
    run(frames - 1, 280e3, { queuedBytes: 50e3 });
    return run(1, 280e3, { gain: frames })[0].rung;
  });
  expect([rungs[0], rungs.at(-1)]).toEqual([ladder[1], ladder[0]]);
});

test.each([
  [1.5, 0],
  [1, 1],
])('where the rung below then makes %s times its rate, is on rung %d a minute later', (gain, index) => {
  const ladder = [{ minBitrate: 0 }, { minBitrate: 100e3 }];
  const { run } = bench({ ladder });
  run(10, 280e3, { gain: 6 });
  expect(run(60, 280e3, { gain }).at(-1).rung).toBe(ladder[0]);
  expect(run(1800, 280e3, { gain }).at(-1).rung).toBe(ladder[index]);
});

test.each([2, 5, 10])('large frames from a source of %d frames a second are no floor', (framerate) => {
  const ladder = [{ minBitrate: 0 }, { minBitrate: 300e3 }];
  const policy = createEncoderPolicy({ ladder });
  for (let frame = 0; frame < 100; frame++) {
    const { bitrate, rung } = policy.onCapture({ targetBitrate: 1e6, queuedBytes: 0 }, (1000 * frame) / framerate);
    policy.onEncoded(bitrate / 8 / framerate);
    expect(rung).toBe(ladder[1]);
  }
});

test('does not hold a floor that it met in a fade against the rate that follows', () => {
  const ladder = [{ minBitrate: 0 }, { minBitrate: 500e3 }];
  const { policy, run } = bench({ ladder });
  run(60, 1e6);
  for (let frame = 0; frame < 20; frame++) run(1, 30e3, { gain: 40 });
  expect(policy.overshoot).toBeGreaterThan(1.3);
  expect(run(90, 1e6).at(-1).rung).toBe(ladder[1]);
});

test('meets a stall by skipping frames, and comes back at once at its old rate', () => {
  const { run } = bench();
  run(60, 3e6);
  expect(run(1, 30e3)[0].bitrate).toBe(1e6);
  expect(new Set(run(60, 30e3, { queuedBytes: 50_000 }))).toEqual(new Set([undefined]));
  expect(run(1, 3e6)[0].bitrate).toBe(3e6);
});

test('follows a link that has narrowed tenfold within a second', () => {
  const { run } = bench();
  run(60, 3e6);
  expect(run(30, 300e3).at(-1).bitrate).toBeLessThan(315e3);
});

test.each([1.04e6, 0.97e6])('takes its last small step, to %d', (targetBitrate) => {
  const { run } = bench();
  run(1, 1e6);
  expect(run(100, targetBitrate).at(-1).bitrate).toBe(targetBitrate);
});

describe('an encoder that pays for each new setting', () => {
  /** The target ripples by a tenth. Gives the settings that changed from 3 s on. */
  function changes(policy, meanBitrateAt, price) {
    const changed = [];
    for (let frame = 0; frame < 900; frame++) {
      const targetBitrate = meanBitrateAt(frame / 30) * (1 + 0.1 * Math.sin(frame));
      const settings = policy.onCapture({ targetBitrate, queuedBytes: 0 }, (frame * 1000) / 30);
      policy.onEncoded((settings.bitrate / 240) * (settings.changed ? price : 1));
      if (settings.changed && frame > 90) changed.push(settings.bitrate);
    }
    return changed;
  }

  test.each([3, 10])('is noticed by frames of %d times the size, and left alone', (price) => {
    const policy = createEncoderPolicy();
    expect(changes(policy, () => 2e6, price)).toEqual([]);
    expect(policy.overshoot).toBeLessThan(1.02);
    expect(changes(createEncoderPolicy(), () => 2e6, 1).length).toBeGreaterThan(300);
  });

  test.each([1.3, 1.7, 2.2])('settles under the target if it makes %s times what it is told', (gain) => {
    const { policy, run } = bench();
    policy.isChangeCostly = true;
    run(450, 1e6, { gain });
    const told = [...new Set(run(3000, 1e6, { gain }).map(({ bitrate }) => bitrate))];
    expect(told).toHaveLength(1);
    expect((gain * told[0]) / 1e6).toBeGreaterThan(0.65);
    expect((gain * told[0]) / 1e6).toBeLessThan(1.2);
  });

  test.each([0.5e6, 6e6])('can be declared, and still follows a step to %d in a few settings', (bitrate) => {
    const policy = createEncoderPolicy();
    policy.isChangeCostly = true;
    const told = changes(policy, (seconds) => (seconds < 10 ? 2e6 : bitrate), 1);
    expect(told.length).toBeLessThanOrEqual(3);
    expect(told.at(-1) / bitrate).toBeGreaterThan(0.65);
    expect(told.at(-1) / bitrate).toBeLessThan(1.1);
  });
});

test('does not take key frames for overshoot', () => {
  const policy = createEncoderPolicy();
  for (let frame = 0; frame < 300; frame++) {
    const { bitrate } = policy.onCapture({ targetBitrate: 1e6, queuedBytes: 0 }, (frame * 1000) / 30);
    policy.onEncoded((bitrate / 240) * (frame % 4 ? 1 : 8), frame % 4 === 0);
  }
  expect(policy.overshoot).toBeLessThan(1.02);
});

test("wishes for the next rung, and leaves the application's own wish alone", () => {
  const policy = createEncoderPolicy({ ladder: [0, 1e6, 3e6].map((minBitrate) => ({ minBitrate })) });
  const channel = { targetBitrate: 1.5e6, queuedBytes: 0, desiredBitrate: undefined };
  policy.onCapture(channel, 0);
  expect(channel.desiredBitrate).toBe(3.9e6);
  channel.desiredBitrate = 2e6;
  policy.onCapture(channel, 33);
  expect(channel.desiredBitrate).toBe(2e6);
  const frozen = Object.freeze({ targetBitrate: 1.5e6, queuedBytes: 0 });
  expect(policy.onCapture(frozen, 66).rung.minBitrate).toBe(1e6);
});

test('recovers from a target of zero', () => {
  const { run } = bench();
  expect(run(1, 0)[0].bitrate).toBe(1000);
  expect(run(180, 1e6).at(-1).bitrate).toBeGreaterThan(0.95e6);
});

test('names what is wrong with its input', () => {
  expect(() => createEncoderPolicy({ maxQueue: 1 })).toThrow(/no option "maxQueue"/);
  expect(() => createEncoderPolicy({ minChange: 5 })).toThrow(/minChange/);
  expect(() => createEncoderPolicy().onCapture({ targetBitrate: NaN, queuedBytes: 0 }, 0)).toThrow(/targetBitrate/);
  expect(() => createEncoderPolicy().onCapture({ targetBitrate: 1, queuedBytes: 0 })).toThrow(/nowMs/);
});
