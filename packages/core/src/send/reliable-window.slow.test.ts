import { expect, test } from 'vitest';
import { RELIABLE_WINDOW_BYTES } from '../limits.js';
import { fixed, pair } from '../testing/pair.js';

test('a full window fits at the peer when datagrams shrink to the size that costs it most', () => {
  const { time, a, b, forward, received } = pair({ controller: fixed({ pacingBitrate: 84e6 }) });
  for (const id of [1, 2]) a.channel(id, { repair: 'reliable' }).send(new Uint8Array(RELIABLE_WINDOW_BYTES / 2 - 200));
  time.run(10);
  forward.maxDatagramSize = 145;
  time.run(1000);
  expect([received.length, b.stats().discarded.overLimit]).toEqual([2, 0]);
});
