import { expect, test } from 'vitest';
import { RELIABLE_WINDOW_BYTES } from '../limits.js';
import { fixed, greedy, pair } from '../testing/pair.js';
import { decode } from '../wire/decode.js';

const MIB = 2 ** 20;
/** A mebibyte takes about 100 ms. */
const PACING_BITRATE = 84e6;

/** Large datagrams keep these tests short. */
function call() {
  const { time, a, b, forward } = pair({ controller: fixed({ pacingBitrate: PACING_BITRATE }) });
  forward.maxDatagramSize = 16_000;
  const arrivals = [];
  b.removeAllListeners('message').on('message', (data, id) =>
    arrivals.push({ id, atMs: time.now, bytes: data.length }),
  );
  const reliable = (id, options) => a.channel(id, { repair: 'reliable', ...options });
  const on = (channelId) => arrivals.filter(({ id }) => id === channelId);
  return { time, a, forward, reliable, on };
}

test('a sender runs no more bytes ahead of a lost message than the window', () => {
  const { time, a, forward, reliable, on } = call();
  forward.route = (datagram) => (decode(datagram).piece?.messageNumber === 0 && time.now < 1500 ? [] : [20]);
  for (let id = 0; id < 500; id++) reliable(1).send(new Uint8Array(15_000));
  time.run(1400);
  expect((500 * 15_000 - a.queuedBytes) / RELIABLE_WINDOW_BYTES).toBeCloseTo(0.985, 2);
  time.run(2000);
  expect(on(1)).toHaveLength(500);
});

test.each([
  ['a lower priority', -1],
  ['its own priority', 0],
])('a large message begins though two channels of %s keep the window full', (_name, priority) => {
  const { time, reliable, on } = call();
  for (const id of [1, 2]) greedy(reliable(id, { priority }), 0.7 * MIB);
  time.run(130);
  reliable(3).send(new Uint8Array(4 * MIB));
  time.run(1600);
  expect(on(3)).toHaveLength(1);
});

test('channels whose messages each fill the window take it in turn', () => {
  const { time, reliable, on } = call();
  for (const id of [1, 2, 3]) greedy(reliable(id), 3 * MIB);
  time.run(2200);
  expect([1, 2, 3].map((id) => on(id).length)).toEqual([2, 2, 2]);
});

test.each([1, 2])('an urgent message is not held up by a busy channel of priority %d', (priority) => {
  const { time, a, reliable, on } = call();
  reliable(1).send(new Uint8Array(3 * MIB));
  time.run(10);
  greedy(a.channel(2, { priority }), 15_000);
  reliable(3, { priority: 2 }).send(new Uint8Array(3 * MIB));
  time.run(1400);
  expect(on(3)).toHaveLength(1);
  // A channel of the same priority keeps its half of the link meanwhile.
  if (priority === 2) expect(on(2).filter(({ atMs }) => atMs < 500).length * 15_000).toBeGreaterThan(2 * MIB);
});

test('a small message passes a large one that waits', () => {
  const { time, reliable, on } = call();
  for (const id of [1, 2]) reliable(id).send(new Uint8Array(4 * MIB));
  time.run(10);
  reliable(3).send(new Uint8Array(100));
  time.run(30);
  expect(on(3)).toHaveLength(1);
});
