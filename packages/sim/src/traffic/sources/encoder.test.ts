import { expect, it } from 'vitest';
import { createRandom } from '../../random.js';
import { expectNear } from '../../testing/run.js';
import { mean } from '../../testing/wire.js';
import { VideoEncoder } from './encoder.js';

/** At 25 frames a second and 1 Mbit/s, a mean frame is 5,000 bytes. */
function frames(spec, count, targetAt = () => 1e6) {
  const encoder = new VideoEncoder({ type: 'video', fps: 25, sizeNoise: 0, ...spec }, createRandom(1));
  return Array.from({ length: count }, (_, index) => encoder.encode(40 * index, targetAt(index), Infinity));
}

it('makes a key frame larger, and pays for it over the next seven', () => {
  const sizes = frames({ keyFrameInterval: '2s' }, 100);
  expect([sizes[0], sizes[8], sizes[50]].map(Math.round)).toEqual([20_000, 5000, 20_000]);
  expect(mean(sizes.slice(50, 58))).toBeCloseTo(5000);
});

it('has Laplacian noise about the target', () => {
  const sizes = frames({ sizeNoise: '15%' }, 10_000);
  expectNear(mean(sizes), 5000, 0.01);
  expectNear(mean(sizes.map((bytes) => Math.abs(bytes / 5000 - 1))), 0.15, 0.05);
});

it('follows a new target after its lag', () => {
  const sizes = frames({ lag: '200ms' }, 30, (index) => (index < 20 ? 1e6 : 2e6));
  expect(sizes.indexOf(10_000)).toBe(25);
});

it('holds a rate for a while after a change', () => {
  const sizes = frames({ lag: '0ms', hold: '400ms', keyFrameRatio: 1 }, 30, (index) => 1e6 + 1e4 * index);
  expect([...new Set(sizes)]).toEqual([5000, 5500, 6000]);
});
