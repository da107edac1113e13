import { expect, test } from 'vitest';
import { DeliveryRate } from './delivery-rate.js';
import { packet } from './testing/wire.js';

/** Packets of 1,000 bytes that leave every 2 ms: 4 Mbit/s. */
function measure(arrivalGapMs: number, ranDryAt = -1) {
  const meter = new DeliveryRate();
  for (let i = 0; i < 200; i++) {
    meter.update([{ ...packet(i, 2 * i), arrivedAtMs: i * arrivalGapMs, appLimited: i === ranDryAt }], 100);
  }
  return meter;
}

test('a bottleneck sets the rate', () => expect(measure(8).bitrate).toBeCloseTo(1e6));

test('bunched arrivals do not read as more than was sent', () => expect(measure(0.1).bitrate).toBeCloseTo(4e6));

test('remembers for one span that the source ran dry', () => {
  expect(measure(2, 160).appLimited).toBe(true);
  expect(measure(2, 130).appLimited).toBe(false);
});
