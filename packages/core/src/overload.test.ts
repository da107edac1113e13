// What a session does when more is asked of it than it can give.
import { expect, test } from 'vitest';
import { fixed, greedy, idOf, lossy, message, pair, seededRandom } from './testing/pair.js';

const sentBitrate = ({ time, a }, durationMs) => {
  const before = a.stats().bytesSent;
  time.run(durationMs);
  return ((a.stats().bytesSent - before) * 8000) / durationMs;
};

test('a queue that stays full still gets whole messages out', () => {
  const { time, a, received } = pair({ controller: fixed({ pacingBitrate: 1e6 }), maxQueueBytes: 50_000 });
  time.every(20, () => a.send(message(0, 10_000)));
  time.run(5000);
  // The link carries twelve a second.
  expect(received.length).toBeGreaterThan(55);
  expect(a.queuedBytes).toBeLessThanOrEqual(50_000);
});

test('a listener that resends what was dropped does not hang the process, and all arrives in the end', () => {
  const { time, a, received } = pair({ controller: fixed({ pacingBitrate: 1e6 }), maxQueueBytes: 3000 });
  let resends = 0;
  a.on('fate', ({ fate }) => {
    if (fate === 'dropped' && ++resends < 10_000) a.send(message(0, 1000));
  });
  for (let count = 0; count < 10; count++) a.send(message(0, 1000));
  time.run(1000);
  expect(resends).toBeLessThan(100);
  expect(received.length).toBe(10);
});

test('a message is not called delivered when the peer has forgotten whether it was', () => {
  const { time, a, forward, received } = pair({ repair: 'retransmit' });
  forward.route = (_, index) => (index < 4000 && index % 2 ? [] : [20]);
  const sent = Array.from({ length: 4000 }, (_, id) => a.send(message(id, 10)));
  time.run(5000);
  const arrived = new Set(received.map(idOf));
  expect(sent.filter(({ fate }, id) => (fate === 'delivered') !== arrived.has(id))).toEqual([]);
  expect(arrived.size).toBeGreaterThan(2200);
});

test('when pings pass and data does not, the flow drops to a trickle until data passes again', () => {
  const call = pair({ controller: fixed({ pacingBitrate: 1e6 }) });
  greedy(call.a);
  call.forward.route = (datagram) => (datagram.length > 100 ? [] : [20]);
  call.time.run(4000);
  expect(sentBitrate(call, 5000)).toBeLessThan(60_000);
  expect([call.a.stats().stalled, call.a.targetBitrate]).toEqual([true, 30_000]);
  call.forward.route = () => [20];
  call.time.run(500);
  expect(sentBitrate(call, 1000)).toBeGreaterThan(950_000);
});

test('repair counts towards maxBitrate', () => {
  const call = pair({ controller: fixed({ targetBitrate: 1e8 }), maxBitrate: 1e6, repair: 'fec' });
  call.forward.route = lossy(0.15, seededRandom(1));
  call.time.every(33, () => call.a.send(message(0, Math.floor((call.a.targetBitrate * 33) / 8000))));
  call.time.run(5000);
  expect(sentBitrate(call, 5000)).toBeLessThan(1.1e6);
  expect(call.a.targetBitrate).toBeLessThan(700_000);
  expect(call.a.queuedBytes).toBeLessThan(20_000);
});

test('a controller that takes over in an outage starts above zero', () => {
  const { time, a, forward } = pair({ minBitrate: 0 });
  forward.route = () => [];
  a.send(message(0, 100));
  time.run(5000);
  const next = fixed();
  expect(a.targetBitrate).toBe(0);
  a.setController(next);
  expect(next.context.startBitrate).toBeGreaterThan(1000);
});

test.each([
  ['source', {}, () => {}],
  ['window', { controller: fixed({ windowBytes: 5000 }) }, ({ a }) => greedy(a)],
  ['pacing', { controller: fixed({ pacingBitrate: 1e5 }) }, ({ a }) => greedy(a)],
  ['maxBitrate', { maxBitrate: 1e5 }, ({ a }) => greedy(a)],
  ['transport', {}, ({ a, forward }) => Object.assign(forward, { isFull: true }) && a.send(message(0, 10))],
  ['transport', {}, ({ forward }) => Object.assign(forward, { isWindowLimited: true })],
  ['stalled', {}, ({ a, forward }) => Object.assign(forward, { route: () => [] }) && a.send(message(0, 10))],
])('stats names the limit: %s', (limit, options, arrange) => {
  const call = pair(options);
  arrange(call);
  call.time.run(2500);
  expect(call.a.stats().limit).toBe(limit);
});
