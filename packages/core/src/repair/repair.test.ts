import { expect, test } from 'vitest';
import { RELIABLE_WINDOW_MESSAGES } from '../limits.js';
import { shareParity } from '../share-parity.js';
import { fixed, idOf, isIntact, lossy, message, pair, seededRandom } from '../testing/pair.js';
import { decode } from '../wire/decode.js';
import { isSharedParity } from './shared-parity.js';

function call({ repair, lossRate, delayMs, frameBytes = 15_000, frames = 600, maxAgeMs = 200, sharesParity }) {
  const run = pair({ repair, sharesParity, delayMs, controller: fixed({ pacingBitrate: 8e6, targetBitrate: 5e6 }) });
  const route = lossy(lossRate, seededRandom(5), delayMs);
  let dropped = 0;
  run.forward.route = (datagram) => {
    const delays = route();
    if (decode(datagram).piece) dropped += 1 - delays.length;
    return delays;
  };
  const delays = [];
  run.b.on('message', (data) => delays.push(run.time.now - idOf(data)));
  run.time.every(33, () => run.a.send(message(run.time.now, frameBytes), { maxAgeMs }), 33 * frames);
  run.time.run(33 * frames + 2000);
  const pieces = run.forward.sent.flatMap(({ datagram }) => decode(datagram).piece ?? []);
  const parityCount = pieces.filter(({ index, count }) => index >= count).length;
  expect(run.received.every(isIntact)).toBe(true);
  // Repair never hides a loss, and the controller counts every packet of it.
  expect([run.controller.lost.length, run.controller.sent.length]).toEqual([dropped, pieces.length]);
  return { ...run.a.stats(), onTime: delays.filter((ms) => ms <= 200).length / frames, delays, parityCount };
}

test('without repair 3% of loss costs a third of the frames', () => {
  expect(call({ repair: 'none', lossRate: 0.03, delayMs: 20 }).onTime).toBeCloseTo(0.97 ** 13, 1);
});

test.each([
  ['retransmit', 20],
  ['fec', 100],
  ['auto', 20],
  ['auto', 100],
])('%s saves them on a path of %d ms each way, and comes out of the target', (repair, delayMs) => {
  const { onTime, targetBitrate, repairBytesSent, bytesSent, parityCount } = call({ repair, lossRate: 0.03, delayMs });
  expect(onTime).toBeGreaterThan(0.97);
  expect(targetBitrate / 5e6).toBeCloseTo(0.963 * (1 - repairBytesSent / bytesSent), 1);
  expect(targetBitrate / 5e6).toBeLessThan(0.95);
  expect([parityCount > 0, parityCount > 600]).toEqual([repair !== 'retransmit', delayMs === 100]);
});

const lateShare = ({ delays }, limitMs) => delays.filter((ms) => ms > limitMs).length / delays.length;

test('auto spends parity to spare messages the wait for a retransmission, though their deadline allows it', () => {
  const path = { lossRate: 0.08, delayMs: 25, frameBytes: 5000, maxAgeMs: 2000, sharesParity: false };
  const [resent, auto] = ['retransmit', 'auto'].map((repair) => call({ ...path, repair }));
  expect(lateShare(resent, 60)).toBeGreaterThan(0.25);
  expect(lateShare(auto, 60)).toBeLessThan(0.15);
  expect(auto.repairBytesSent / auto.bytesSent).toBeLessThan(0.27);
  expect(call({ ...path, repair: 'auto', maxAgeMs: Infinity }).parityCount).toBe(0);
});

test.each([
  [900, 0.06],
  [8000, 0.01],
])('on a long path, messages of %d bytes share their parity', (frameBytes, lossRate) => {
  const path = { lossRate, delayMs: 100, frameBytes, maxAgeMs: 2000 };
  const [resent, auto] = ['retransmit', 'auto'].map((repair) => call({ ...path, repair }));
  expect(lateShare(auto, 290)).toBeLessThan(lateShare(resent, 290) / 2);
  expect(auto.parityCount).toBeLessThan(0.7 * 600);
  expect([auto.delays.length, auto.messages.delivered]).toEqual([resent.delays.length, resent.delays.length]);
});

test('packets that were only late buy no parity', () => {
  const { time, a, forward } = pair({ repair: 'auto', delayMs: 100, controller: fixed({ pacingBitrate: 8e6 }) });
  time.every(33, () => a.send(message(time.now, 8000), { maxAgeMs: 2000 }), 4000);
  time.run(2000);
  forward.route = (_, index) => [index % 4 < 2 ? 100 : 190];
  time.run(2000);
  const pieces = forward.sent.flatMap(({ datagram }) => decode(datagram).piece ?? []);
  expect(a.stats().repairBytesSent).toBeGreaterThan(0);
  expect(pieces.filter(({ index, count }) => index >= count)).toHaveLength(0);
});

/** Ten seconds of small messages on a long and lossy path, and what was sent in them. */
function smallMessages({ time, a, forward }) {
  forward.route = lossy(0.06, seededRandom(1), 100);
  forward.sent.length = 0;
  time.every(33, () => a.send(message(time.now, 900), { maxAgeMs: 2000 }), time.now + 10_000);
  time.run(10_000);
  const packets = forward.sent.map(({ datagram }) => decode(datagram));
  const shared = packets.filter(({ piece }) => piece && isSharedParity(piece)).length;
  return { offers: packets.filter(({ kind }) => kind === 'sharing').length, shared };
}

test.each([
  ['a', 8],
  ['b', 0],
])('if only %s has called shareParity, no parity is shared until the other does too', (end, offers) => {
  const run = pair({ repair: 'auto', sharesParity: false, delayMs: 100, controller: fixed({ pacingBitrate: 8e6 }) });
  shareParity(run[end]);
  expect(smallMessages(run)).toEqual({ offers, shared: 0 });
  for (const session of [run.a, run.b]) shareParity(session);
  expect(smallMessages(run).shared).toBeGreaterThan(0);
  expect(run.errors).toEqual([]);
});

test('parity gives way to data where minBitrate leaves it no room under maxBitrate', () => {
  const limits = { minBitrate: 1e6, startBitrate: 1e6, maxBitrate: 1e6 };
  const { time, a, forward } = pair({ repair: 'fec', controller: fixed({ pacingBitrate: 8e6 }), ...limits });
  forward.route = lossy(0.1, seededRandom(1));
  time.every(32, () => a.send(message(time.now, 4000), { maxAgeMs: 300 }), 10_000);
  time.run(10_000);
  expect(a.stats().messages.expired).toBe(0);
});

test('nothing is retransmitted that would come too late', () => {
  expect(call({ repair: 'retransmit', lossRate: 0.03, delayMs: 100 }).repairBytesSent).toBe(0);
});

test.each(['fec', 'auto'])('%s adds nothing on a clean link', (repair) => {
  expect(call({ repair, lossRate: 0, delayMs: 100, frames: 100 }).repairBytesSent).toBe(0);
});

test.each([80, 1188])('fec protects messages of %d bytes too', (frameBytes) => {
  expect(call({ repair: 'fec', lossRate: 0.1, delayMs: 100, frameBytes }).onTime).toBeGreaterThan(0.97);
});

test('fec carries a message of many blocks', () => {
  const { time, a, forward, received } = pair({ repair: 'fec', controller: fixed({ pacingBitrate: 2e7 }) });
  forward.route = (_, index) => (index % 25 === 3 ? [] : [20]);
  time.every(500, () => a.send(message(time.now, 400_001)), 2000);
  time.run(3000);
  expect(received.map(idOf)).toEqual([500, 1000, 1500]);
  expect(received.every(isIntact)).toBe(true);
});

test('a full reliable channel refuses more, keeps what it took, and says when it has drained', () => {
  const { time, a, received } = pair({
    repair: 'reliable',
    maxQueueBytes: 5000,
    controller: fixed({ pacingBitrate: 1e5 }),
  });
  for (const id of [0, 1]) a.send(message(id, 2900), { maxAgeMs: 1 });
  expect(() => a.send(message(2, 2900))).toThrow('reliable channel 0 is full');
  a.once('drain', () => a.send(message(2, 2900)));
  time.run(2000);
  expect(received.map(idOf)).toEqual([0, 1, 2]);
});

test('a reliable sender runs no further ahead of a lost message than the peer can hold', () => {
  const { time, a, forward, received, b } = pair({ repair: 'reliable', controller: fixed({ pacingBitrate: 5e6 }) });
  forward.route = (datagram) => (decode(datagram).piece?.messageNumber === 0 && time.now < 1000 ? [] : [20]);
  for (let id = 0; id < 6000; id++) a.send(message(id, 10));
  time.run(999);
  expect([received.length, a.queuedBytes]).toEqual([0, 10 * (6000 - RELIABLE_WINDOW_MESSAGES)]);
  time.run(2000);
  expect(received.map(idOf)).toEqual(Array.from({ length: 6000 }, (_, id) => id));
  expect(b.stats().discarded.overLimit).toBe(0);
});

test('a message is cut anew when the datagram size shrinks under it', () => {
  const { time, a, forward, received } = pair({ controller: fixed({ pacingBitrate: 1e6 }) });
  const sent = a.send(message(1, 20_000));
  time.run(50);
  forward.maxDatagramSize = 500;
  time.run(1000);
  expect([sent.fate, received.map(isIntact), a.queuedBytes]).toEqual(['delivered', [true], 0]);
});
