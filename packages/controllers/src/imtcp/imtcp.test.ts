import { expect, test } from 'vitest';
import { packet } from '../shared/testing/wire.js';
import { imtcp } from './index.js';
import { ImtcpWindow } from './window.js';

test.each([
  [{ requiredBitrate: -1 }, /requiredBitrate/],
  [{ requiredBitrate: '5Mbps' }, /requiredBitrate/],
  [{ exceedRequired: false }, /requiredBitrate/],
  [{ exceedRequired: 1 }, /exceedRequired/],
  [{ evaluationSlotMs: 0 }, /evaluationSlotMs/],
  [{ bitrate: 1e6 }, /bitrate/],
])('refuses the options %o', (options, message) => {
  expect(() => imtcp(options)).toThrow(message);
});

test('a bad new required rate is refused, and the old one stays', () => {
  const factory = imtcp({ requiredBitrate: 1e6 });
  expect(() => Object.assign(factory, { requiredBitrate: NaN })).toThrow(/requiredBitrate/);
  expect(factory.requiredBitrate).toBe(1e6);
});

// The window is 10 packets. The available bandwidth comes to 20 packets an RTT, and the capacity to 50.
test.each([
  ['eq. 2 within its bounds', { wanted: 4 }, 4],
  ['k_min', { wanted: -3 }, 1],
  ['no k_min', { wanted: -3, exceedRequired: false }, -3],
  ['eq. 3', { wanted: 99 }, 10],
  ['eq. 4', { wanted: 99, shortfallBitrate: 400e3 }, 15],
  ['eq. 4 at the capacity', { wanted: 99, shortfallBitrate: 40e6 }, 40],
  ['eq. 3 shared by a group', { wanted: 99, members: 5 }, 2],
  ['four times what is delivered', { wanted: 99, deliveredPackets: 4 }, 6],
  ['Reno, before the path is measured', { wanted: 99, estimates: {} }, 1],
])('k follows %s', (_, given, k) => {
  const { wanted, exceedRequired = true, estimates = { availableBitrate: 1.6e6, capacityBitrate: 4e6 } } = given;
  const slots = { shortfallBitrate: 0, members: 1, onProgress() {}, increaseBytes: () => 1000 * wanted, ...given };
  const path = { nowMs: 0, smoothedRttMs: 100, overheadFactor: 1, maxPacketBytes: 1000 };
  const window = new ImtcpWindow(slots, estimates, { exceedRequired }, 0);
  window.start(10_000, true);
  const perRtt = given.deliveredPackets ?? 20;
  const acked = Array.from({ length: 8 * perRtt + 1 }, (_, index) => packet(index, (100 * index) / perRtt));
  window.onFeedback({ acked, lost: [], recovered: [] }, path, { peakBytes: 1e6 });
  expect(window.figures().k).toBeCloseTo(k);
  expect(window.windowBytes).toBeCloseTo(Math.max(10_000 + 100 * k * acked.length, 2000));
});
