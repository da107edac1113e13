import { expect, test } from 'vitest';
import { History, MAX_KEPT_BYTES, MAX_KEPT_FRAMES } from './history.js';

function historyOf(frames, bytes = 20) {
  const history = new History();
  const message = new Uint8Array(bytes);
  for (const [number, reference] of frames) {
    history.add({ type: reference === undefined ? 'key' : 'delta', number, reference }, message, 0);
  }
  return history;
}
const kept = (history) => Array.from({ length: history.end }, (_, at) => history.at(at)?.number ?? []).flat();
const chain = (length) => Array.from({ length }, (_, index) => [index + 1, index]);

test('a frame comes after its reference, once, and not at all if a later key frame has come', () => {
  expect(kept(historyOf([[0], [3, 2], [4, 0], [2, 0], [2, 0], [1, 0]]))).toEqual([0, 4, 2, 3, 1]);
  expect(kept(historyOf([[0], [2, 1], [6, 5], [5], [1, 0]]))).toEqual([0, 5, 6]);
});

test.each([
  ['small', 20, MAX_KEPT_FRAMES],
  ['large', MAX_KEPT_BYTES / 16, 16],
])('%s frames are bounded, whether they can be decoded or not', (_, bytes, most) => {
  const frames = chain(most + 10);
  expect(kept(historyOf([[0], ...frames], bytes))).toEqual(frames.slice(-most).map(([number]) => number));
  // The oldest of those that waited were let go, so the key frame no longer leads to the rest.
  expect(kept(historyOf([...frames, [0]], bytes))).toEqual([0]);
});
