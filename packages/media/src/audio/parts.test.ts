import { describe, expect, test } from 'vitest';
import { CaptureClock } from '../tracks/capture-clock.js';
import { readSound, writeSound } from './message.js';
import { RatePolicy } from './rate-policy.js';
import { stretch } from './stretch.js';

describe('a sound message', () => {
  const frames = [
    { number: 7, timestampMs: 1000, data: Uint8Array.of(0xf8, 1) },
    { number: 6, timestampMs: 980, data: Uint8Array.of(0xf8) },
  ];
  const vector = new Uint8Array(
    Buffer.from('18 0102 00000007 00000000000f4240 0002 f801 0001 f8'.replaceAll(' ', ''), 'hex'),
  );

  test('has these bytes', () => {
    expect(writeSound({ streamId: 258, frames })).toEqual(vector);
    expect(readSound(vector)).toEqual({ streamId: 258, frames });
  });

  test('is unreadable when cut anywhere but between frames', () => {
    const readable = [...vector.keys()].filter((length) => readSound(vector.slice(0, length)) !== 'unreadable');
    expect(readable).toEqual([19]);
  });

  test('tells a later type from video and from another version', () => {
    const withType = (type) => readSound(Uint8Array.of(type, ...vector.slice(1)));
    expect([0x19, 0x11, 0x28].map(withType)).toEqual(['unknown', 'unreadable', 'unreadable']);
  });
});

describe('stretching', () => {
  const voice = (hertz) =>
    Float32Array.from({ length: 960 }, (_, at) => {
      const phase = (2 * Math.PI * hertz * at) / 48_000;
      return 0.5 * Math.sin(phase) + 0.2 * Math.sin(3 * phase + 1);
    });

  test.for([70, 110, 233, 440].flatMap((hertz) => ['longer', 'shorter'].map((way) => [hertz, way])))(
    'a voice of %i Hz that is made %s keeps its pitch and its ends',
    ([hertz, way]) => {
      const samples = voice(hertz);
      const [, result] = stretch([new Float32Array(960), samples], way);
      expect((result.length - 960) * (way === 'longer' ? 1 : -1)).toBeGreaterThanOrEqual(240);
      expect(result[0]).toBe(samples[0]);
      expect(result.at(-1)).toBeCloseTo(samples.at(-1), 3);
      expect(Math.max(...result.slice(0, 960).map((value, at) => Math.abs(value - samples[at])))).toBeLessThan(0.04);
    },
  );
});

describe('the rate policy', () => {
  test.for([
    [0, 1e6, 0],
    [0.01, 1e6, 1],
    [0.05, 1e6, 2],
    [1, 1e6, 3],
    [0.2, 150e3, 1],
    [0.2, 50e3, 0],
  ])('at a loss of %d and a target of %i, there are %i copies', ([lossRate, targetBitrate, copies]) => {
    expect(new RatePolicy(32_000).update(lossRate, targetBitrate, 0)).toEqual({ bitrate: 32_000, copies });
  });

  test('keeps copies for a while after a spell of loss', () => {
    const policy = new RatePolicy(32_000);
    policy.update(0.05, 1e6, 0);
    expect([5000, 30_000].map((nowMs) => policy.update(0, 1e6, nowMs).copies)).toEqual([1, 0]);
  });

  test('passes over a brief dip of the target', () => {
    const policy = new RatePolicy(32_000);
    const before = policy.update(0.05, 1e6, 0);
    expect(policy.update(0.05, 30e3, 400)).toEqual(before);
  });

  test('steps down on a link too narrow for it, and up only with room to spare', () => {
    const policy = new RatePolicy(32_000);
    const bitrates = [50e3, 40e3, 50e3, 70e3, 80e3, 20e3, 20e3, 20e3].map(
      (target, index) => policy.update(0, target, 2000 * index).bitrate,
    );
    expect(bitrates).toEqual([32e3, 16e3, 16e3, 16e3, 32e3, 16e3, 12e3, 12e3]);
  });
});

describe("a capture's clock", () => {
  test("keeps the device's spacing through late deliveries", () => {
    const clock = new CaptureClock();
    const stampsUs = [0, 30, 12, 0].map((lateMs, index) => clock.stampUs(9e6 + 20 * index, 100 + 20 * index + lateMs));
    expect(stampsUs).toEqual([100_000, 120_000, 140_000, 160_000]);
  });

  test("follows a device's clock that drifts, stands still or starts again", () => {
    for (const deviceMsAt of [(nowMs) => 0.999 * nowMs, () => 0, (nowMs) => nowMs % 7000]) {
      const clock = new CaptureClock();
      const timesMs = Array.from({ length: 3000 }, (_, index) => 20 * index);
      const errorsMs = timesMs.map((nowMs) => Math.abs(clock.stampUs(deviceMsAt(nowMs), nowMs) / 1000 - nowMs));
      expect(Math.max(...errorsMs)).toBeLessThan(2);
    }
  });
});
