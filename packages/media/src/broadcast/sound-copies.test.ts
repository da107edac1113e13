import { expect, test } from 'vitest';
import { readSound, writeSound } from '../audio/message.js';
import { SoundCopies } from './sound-copies.js';

const sound = (numbers, { streamId = 1, pauseMs = 0 } = {}) =>
  writeSound({
    streamId,
    frames: numbers.map((number) => ({ number, timestampMs: 20 * number + pauseMs, data: Uint8Array.of(number) })),
  });

/** The frames in the last message, for a viewer who needs two copies. Each must still have its own data. */
function after(...messages) {
  const copies = new SoundCopies();
  for (const message of messages) copies.onMessage(message);
  const { frames } = readSound(copies.messageWith(2));
  expect(frames.map(({ data }) => data[0])).toEqual(frames.map(({ number }) => number));
  return frames.map(({ number }) => number);
}

test.each([
  ['adds the frames that went before', [sound([0]), sound([1]), sound([2]), sound([3])], [3, 2, 1]],
  ["adds to the publisher's copies", [sound([1, 0]), sound([3, 2])], [3, 2, 1]],
  ['takes none away', [sound([3, 2, 1, 0])], [3, 2, 1, 0]],
  ['makes none across a gap', [sound([0]), sound([2]), sound([3])], [3, 2]],
  ['makes none across a pause', [sound([0]), sound([1], { pauseMs: 500 })], [1]],
  ['makes none of another stream', [sound([0]), sound([1], { streamId: 2 })], [1]],
  ['passes on a message that was overtaken', [sound([0]), sound([2]), sound([1])], [1]],
])('a relay %s', (_, messages, numbers) => {
  expect(after(...messages)).toEqual(numbers);
});

test('what is not sound is passed on untouched', () => {
  const copies = new SoundCopies();
  const other = Uint8Array.of(1, 2, 3);
  for (const message of [sound([0]), other]) copies.onMessage(message);
  expect(copies.messageWith(2)).toBe(other);
});
