import { expect, test } from 'vitest';
import { FrameBuffer, MAX_HELD_BYTES, MAX_HELD_FRAMES } from './frame-buffer.js';

const key = (number) => ({ type: 'key', number });
const delta = (number, reference = number - 1) => ({ type: 'delta', number, reference });

/** Adds the frames, and gives the numbers of all that can then be taken. */
function feed(buffer, frames, nowMs = 0) {
  for (const frame of frames) buffer.add(frame, 100, nowMs);
  const numbers = [];
  for (let next = buffer.peek(nowMs); next; next = buffer.peek(nowMs)) {
    buffer.take(next);
    numbers.push(next.frame.number);
  }
  return numbers;
}

test.each([
  ['puts frames in order', [[delta(2), delta(1)], [key(0)]], [[], [0, 1, 2]]],
  ['holds frames behind a gap until it fills', [[key(0), delta(2), delta(3)], [delta(1)]], [[0], [1, 2, 3]]],
  ['passes a gap at a key frame', [[key(0), delta(2), key(3), delta(4)], [delta(1)]], [[0, 3, 4], []]],
  ['passes a gap in an upper layer', [[key(0), delta(1), delta(3), delta(4, 0)]], [[0, 1, 4]]],
  ['gives a duplicate once', [[key(0), key(0)], [key(0)]], [[0], []]],
  ['lets no reference reach past a key frame', [[key(0), key(1), delta(2, 0)]], [[0, 1]]],
])('%s', (_, batches, expected) => {
  const buffer = new FrameBuffer(1000);
  expect(batches.map((frames) => feed(buffer, frames))).toEqual(expected);
});

test('a frame is ready when the last thing that it needs has come', () => {
  const buffer = new FrameBuffer(1000);
  feed(buffer, [key(0), delta(2)], 10);
  buffer.add(delta(1), 100, 70);
  expect(buffer.peek(70).wasOvertaken).toBe(true);
  buffer.take(buffer.peek(70));
  expect(buffer.peek(90)).toEqual({ frame: delta(2), readyAtMs: 70, wasOvertaken: false });
});

test('lets go of frames that have waited too long', () => {
  const buffer = new FrameBuffer(1000);
  feed(buffer, [key(0), delta(2)]);
  expect(feed(buffer, [delta(3)], 1001)).toEqual([]);
  expect(buffer.droppedCount).toBe(1);
});

test.each([
  [1, MAX_HELD_FRAMES],
  [MAX_HELD_BYTES / 4, 4],
])('holds only so many undecodable frames of %s bytes, and still takes a key frame', (bytes, heldCount) => {
  const buffer = new FrameBuffer(1000);
  for (let number = 1; number <= 1000; number++) buffer.add(delta(number), bytes, 0);
  expect(1000 - buffer.droppedCount).toBe(heldCount);
  expect(feed(buffer, [key(1001)])).toEqual([1001]);
});

test('remembers references as far back as the format reaches, and no further', () => {
  const buffer = new FrameBuffer(1000);
  feed(buffer, [key(0), ...Array.from({ length: 254 }, (_, index) => delta(index + 1))]);
  expect(feed(buffer, [delta(255, 0), delta(256, 0)])).toEqual([255]);
});
