import { expect, test } from 'vitest';
import { GRAIN_MS, Noise } from './noise.js';
import { every } from './testing/packets.js';

const quiet = (noise, forMs, waitMs = 0) => every(10, 0, forMs, () => noise.onPacket(waitMs, 0, 10));

test('a queue that grows without jumps is neither jitter nor roughness', () => {
  const noise = new Noise();
  every(10, 0, 2000, (atMs) => noise.onPacket(atMs / 10, 0, 10));
  expect([noise.jitterMs, noise.roughness]).toEqual([GRAIN_MS, 0]);
});

test('small jumps are jitter, which is forgotten when they stop', () => {
  const noise = new Noise();
  every(10, 0, 1000, (atMs) => noise.onPacket(atMs % 20 ? 12 : 0, atMs % 20 ? 12 : -12, 10));
  expect(noise.jitterMs).toBeGreaterThan(12);
  expect(noise.jitterMs).toBeLessThan(20);
  expect(noise.roughness).toBe(0);
  quiet(noise, 20_000);
  expect(noise.jitterMs).toBeCloseTo(GRAIN_MS, 0);
});

test('a floor under the waits is allowed for only as far as jitter has reached', () => {
  const noise = new Noise();
  every(10, 0, 400, () => noise.onPacket(0, 10, 10));
  quiet(noise, 120_000, 50);
  expect(noise.jitterMs).toBeCloseTo(GRAIN_MS + 13.5, 0);
});

test('one stall makes the link rough for some seconds', () => {
  const noise = new Noise();
  noise.onPacket(200, 200, 0);
  expect(noise.roughness).toBe(1);
  quiet(noise, 10_000);
  expect(noise.roughness).toBeCloseTo(0.5);
  quiet(noise, 10_100);
  expect(noise.roughness).toBe(0);
});

test('on a rough link where every packet waits its turn, much of the usual wait is allowed for', () => {
  const [prompt, turnByTurn] = [0, 50].map((waitMs) => {
    const noise = new Noise();
    every(100, 0, 20_000, () => {
      noise.onPacket(100, 100, 10);
      quiet(noise, 90, waitMs);
    });
    return noise.jitterMs;
  });
  expect(prompt).toBeLessThan(12);
  expect(turnByTurn).toBeGreaterThan(25);
});
