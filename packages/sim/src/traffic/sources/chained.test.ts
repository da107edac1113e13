import { describe, expect, it } from 'vitest';
import { expectNear, fixedRate, run } from '../../testing/run.js';
import { ChainReceiver } from './reference-chain.js';

/** A controller whose target is what `targetAt` gives for the second, and which never holds a packet back. */
const scripted = (targetAt) => ({
  name: 'scripted',
  create: () => ({
    windowBytes: Infinity,
    pacingBitrate: 50e6,
    targetBitrate: targetAt(0),
    onFeedback(_feedback, { nowMs }) {
      this.targetBitrate = targetAt(nowMs / 1000);
    },
  }),
});
const steady = scripted(() => 1e6);
const flowOf = (flow, link, more) =>
  run([{ controller: steady, ...flow }], { bitrate: '20Mbps', ...link }, { duration: '10s', warmup: '2s', ...more })
    .flows[0];

it('decodes a frame only after the one before it, or from a key frame', () => {
  const receiver = new ChainReceiver();
  const add = (number, isKey = false) => receiver.add({ number, isKey }).map((frame) => frame.number);
  expect([add(1), add(0, true), add(3), add(2)]).toEqual([[], [0, 1], [], [2, 3]]);
  expect([add(5), add(7), add(6, true), add(4), add(8)]).toEqual([[], [], [6, 7], [], [8]]);
});

describe('a call', () => {
  it('shows every frame one trip after its capture on a clear link', () => {
    const { frames, video } = flowOf({ source: 'call' });
    expect(frames.onTimeShare).toBe(1);
    expect(video).toMatchObject({ frozenShare: 0, skippedFrames: 0 });
    expectNear(video.screenDelayMs.p50, 22, 0.1);
    expectNear(frames.onTimeBitrate, video.encoderBitrate, 0.05);
    expectNear(video.encoderBitrate, 0.95e6, 0.1);
  });

  it('freezes from a lost frame until a key frame, where ideal video loses that frame alone', () => {
    const link = { delay: '150ms', outages: [{ at: '5s', duration: '40ms' }] };
    const ideal = flowOf({ source: { type: 'video', intervalNoise: 0, deadline: '400ms' } }, link);
    const call = flowOf({ source: { type: 'call', ladder: ['0bps'] }, repair: 'none' }, link);
    expect(ideal.frames.captured - ideal.frames.delivered).toBeLessThanOrEqual(2);
    expect(ideal.video.frozenShare).toBe(0);
    // The sender hears of the loss at least a round trip later, which is nine frames.
    expect(call.frames.captured - call.frames.delivered).toBeGreaterThanOrEqual(9);
    expect(call.video.keyFrames).toBe(1);
    expect(call.video.frozenShare * 8000).toBeGreaterThan(300);
    expect(call.video.frozenShare * 8000).toBeLessThan(1000);
  });

  it('counts the frames that the policy skips as missed, and their wait in the delay', () => {
    const overloaded = { name: 'slow', create: () => ({ ...fixedRate(1e6).create(), pacingBitrate: 5e5 }) };
    const { frames, video } = flowOf({ controller: overloaded, source: { type: 'call', lag: '60s', deadline: '1s' } });
    expect(video.skippedFrames).toBeGreaterThan(80);
    expectNear(frames.onTimeShare, 1 - video.skippedFrames / 240, 0.1);
    expect(video.screenDelayMs.mean).toBeGreaterThan(frames.delayMs.mean + 10);
  });

  it('makes a key frame at each new setting only if its encoder is of that kind', () => {
    const controller = scripted((second) => (second % 4 < 2 ? 2e6 : 1e6));
    const [plain, costly] = [false, true].map(
      (keyFrameOnChange) => flowOf({ controller, source: { type: 'call', ladder: ['0bps'], keyFrameOnChange } }).video,
    );
    expect(plain.keyFrames).toBe(0);
    expectNear(plain.encoderCov, 1 / 3, 0.25);
    expect(costly.encoderChanges).toBeGreaterThanOrEqual(3);
    expect(costly.keyFrames).toBeGreaterThanOrEqual(costly.encoderChanges);
  });

  it('tells an encoder that overshoots less', () => {
    const { video, goodputBitrate } = flowOf(
      { source: { type: 'call', overshoot: 2 } },
      {},
      { duration: '20s', warmup: '12s' },
    );
    expectNear(goodputBitrate, 2 * video.encoderBitrate, 0.05);
    expectNear(goodputBitrate, 1e6, 0.15);
  });
});

it.each(['video', 'call', 'screen'])('a mute of %s sends nothing, and is no freeze', (type) => {
  const source = { type, mutes: [{ at: '4s', duration: '3s' }], ...(type === 'screen' && { slideSize: '2kB' }) };
  const { frames, video, series } = flowOf({ source }, {}, { series: '1s' });
  expect(series.frameDelayMs.slice(5, 7)).toEqual([null, null]);
  expect(frames.onTimeShare).toBe(1);
  expect(video.frozenShare).toBe(0);
  expect(video.screenDelayMs.max).toBeLessThan(50);
});

it('is frozen throughout when nothing arrives', () => {
  const { video } = flowOf({ source: 'call' }, { outages: [{ at: '1s', duration: '1min' }] });
  expect(video.frozenShare).toBe(1);
  expectNear(video.screenDelayMs.max, 8000, 0.01);
});

it.each([false, true])('forwards the highest layer that the target allows (policy: %s)', (policy) => {
  const controller = scripted((second) => (second < 4 ? 1e6 : 1e5));
  const source = { type: 'layers', bitrates: ['200kbps', '600kbps', '2Mbps'], policy };
  const { series, video } = flowOf({ controller, source }, {}, { series: '1s', warmup: '3s' });
  expect([series.encoderBitrate[2], series.encoderBitrate[9]]).toEqual([6e5, 2e5]);
  expect(video.encoderChanges).toBe(1);
});

it('sends a slide now and then from a still screen, and times it', () => {
  const source = { type: 'screen', slideSize: '100kB', slideInterval: '3s' };
  const { video, goodputBitrate } = flowOf({ source }, { bitrate: '8Mbps', queue: { time: '1s' } });
  expect(video.keyFrames).toBe(3);
  expectNear(video.keyFrameDelayMs.mean, 20 + 104, 0.1);
  expectNear(goodputBitrate, 3e5 + 120 * 8 * 30, 0.03);
});
