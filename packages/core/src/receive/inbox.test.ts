import { expect, test } from 'vitest';
import { RELIABLE_WINDOW_MESSAGES } from '../limits.js';
import { ParitySharing } from '../repair/parity-sharing.js';
import { Inbox } from './inbox.js';

/** Each piece's one byte is its index. */
function inbox(defaults = {}, sharing) {
  const delivered = [];
  const box = new Inbox((data) => delivered.push([...data]), 0);
  const accept = (fields, nowMs = 0) => {
    const piece = { channelId: 0, ordered: false, messageNumber: 0, index: 0, count: 2, ...defaults, ...fields };
    return box.accept({ body: Uint8Array.of(piece.index), ...piece }, nowMs, sharing);
  };
  return { box, accept, delivered };
}

test.each([
  [4999, undefined],
  [5000, 'overLimit'],
])('when a later message begins %d ms after its last piece, the rest of one is: %s', (laterMs, discard) => {
  const { accept } = inbox();
  accept({}, 1000);
  accept({ messageNumber: 1 }, 1000 + laterMs);
  expect(accept({ index: 1 }, 1000 + laterMs)).toBe(discard);
});

test.each([
  [59_999, false, undefined],
  [60_000, false, 'overLimit'],
  [1e9, true, undefined],
])('after %d ms of quiet, with ordered %s, the rest of a message is: %s', (quietMs, ordered, discard) => {
  const { box, accept } = inbox({ ordered });
  accept({});
  box.tidy(quietMs);
  expect(accept({ index: 1 }, quietMs)).toBe(discard);
});

test('a message that is cut anew drops its earlier pieces, and ignores their stragglers', () => {
  const { accept, delivered } = inbox();
  for (const [count, index] of [
    [2, 0],
    [3, 1],
    [2, 1],
    [3, 2],
  ])
    expect(accept({ count, index })).toBeUndefined();
  expect(delivered).toEqual([]);
  accept({ count: 3 });
  expect(delivered).toEqual([[0, 1, 2]]);
});

test('an ordered channel takes messages up to the end of the window, and no further', () => {
  const { accept } = inbox({ ordered: true, count: 1 });
  const last = RELIABLE_WINDOW_MESSAGES - 1;
  expect([last, last + 1, 0, last + 1].map((messageNumber) => accept({ messageNumber }))).toEqual([
    undefined,
    'overLimit',
    undefined,
    undefined,
  ]);
});

test('memory comes back, so that more than the limit can pass through out of order', () => {
  let delivered = 0;
  const fields = { channelId: 0, ordered: true, count: 2, body: new Uint8Array(16_000) };
  const box = new Inbox(() => delivered++, 0);
  for (let pair = 0; pair < 600; pair++) {
    for (const messageNumber of [2 * pair + 1, 2 * pair]) {
      for (const index of [0, 1]) box.accept({ ...fields, messageNumber, index }, 0);
    }
  }
  expect(delivered).toBe(1200);
});

test('a flood of shared parity is refused beyond the decoding budget, and an ordinary stream is not', () => {
  const takenShare = (spacingMs) => {
    const { accept } = inbox({ index: 255, count: 4, body: new Uint8Array(1000).fill(4, 0, 1) }, new ParitySharing());
    const discards = Array.from({ length: 200 }, (_, messageNumber) =>
      accept({ messageNumber }, messageNumber * spacingMs),
    );
    return discards.filter((discard) => !discard).length / 200;
  };
  expect(takenShare(0)).toBeLessThan(0.25);
  expect(takenShare(1)).toBe(1);
});
