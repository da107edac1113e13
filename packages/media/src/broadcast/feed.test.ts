import { expect, test } from 'vitest';
import { readMessage, writeMessage } from '../wire/message.js';
import { Encoding } from './encoding.js';
import { Feed } from './feed.js';

const config = { codec: 'vp8', codedWidth: 2, codedHeight: 2 };
/** How far back each frame's reference is, after a key frame. */
const L1T3 = [1, 2, 1, 4];

function setUp() {
  const sent = [];
  const outlet = {
    hasRoom: true,
    queueMs: 0,
    dropFrame() {},
    sendFrame: ({ message }) => sent[sent.push({ ...readMessage(message.slice()), fate: 'delivered' }) - 1],
  };
  const feed = new Feed(outlet, 9);
  let nowMs = 0;
  /** Returns a function that adds frames by the distance to their reference, with 0 for a key frame. */
  function encode(streamId, number) {
    const encoding = new Encoding(streamId);
    feed.wanted = encoding;
    return (...distances) => {
      const before = sent.length;
      for (const distance of distances) {
        const kind = distance === 0 ? { type: 'key', config } : { type: 'delta', reference: number - distance };
        const frame = { ...kind, streamId, number: number++, timestampUs: 0, data: Uint8Array.of(streamId) };
        nowMs += 33;
        encoding.onFrame(frame, writeMessage(frame), nowMs);
        feed.check();
        feed.pump(nowMs);
      }
      return sent.slice(before).map((frame) => frame.number);
    };
  }
  return { sent, outlet, feed, encode, needsKeyFrame: () => feed.needsKeyFrame(nowMs) };
}

test('it drops layers from the top, and takes one up again only where the reference was sent', () => {
  const { feed, encode } = setUp();
  const add = encode(1, 0);
  add(0, ...L1T3);
  feed.droppedLayers = 1;
  expect(add(...L1T3)).toEqual([6, 8]);
  feed.droppedLayers = 2;
  expect(add(...L1T3, 1, 2)).toEqual([12]);
  feed.droppedLayers = 0;
  expect(add(1, 4, 1)).toEqual([16, 17]);
});

test('a frame that was taken for an upper one is sent after all when the base layer depends on it', () => {
  const { feed, encode } = setUp();
  const add = encode(1, 0);
  add(0, ...L1T3);
  feed.droppedLayers = 2;
  // The encoder left out two frames, so base frame 6 looks like one of the middle layer.
  expect(add(1, 2, ...L1T3)).toEqual([6, 10]);
});

test('another encoding begins at its key frame, under the same stream and with rising numbers', () => {
  const { sent, encode, needsKeyFrame } = setUp();
  const addOld = encode(1, 500);
  addOld(0, 1);
  const addNew = encode(2, 40);
  expect([addNew(1), addOld(1), needsKeyFrame()]).toEqual([[], [2], true]);
  expect([addNew(0, 1), addOld(1), needsKeyFrame()]).toEqual([[3, 4], [], false]);
  expect(sent.map(({ streamId, data }) => `${streamId}:${data}`).join(' ')).toBe('9:1 9:1 9:1 9:2 9:2');
});

test('a lost upper frame costs the one that depends on it, and a lost base frame all up to a key frame', () => {
  const { sent, encode, needsKeyFrame } = setUp();
  const add = encode(1, 0);
  add(0, ...L1T3, 1, 2);
  sent.at(-1).fate = 'lost';
  expect([add(1, 4), needsKeyFrame()]).toEqual([[8], false]);
  sent.at(-1).fate = 'expired';
  expect([add(...L1T3), needsKeyFrame()]).toEqual([[], true]);
  expect(add(0, 1)).toEqual([9, 10]);
});

test('after a short stall it catches up on the base layer, and after a long one it needs a key frame', () => {
  const { outlet, encode, needsKeyFrame } = setUp();
  const add = encode(1, 0);
  const stall = (cycles) => {
    outlet.hasRoom = false;
    add(...Array(cycles).fill(L1T3).flat());
    outlet.hasRoom = true;
  };
  add(0, ...L1T3);
  stall(3);
  expect(add(...L1T3)).toEqual([8, 12, 14, 15, 16, 17, 18, 19, 20]);
  stall(9);
  expect([add(...L1T3), needsKeyFrame()]).toEqual([[], true]);
});

test('a request counts only if no repair and no key frame is on its way', () => {
  const { sent, feed, encode, needsKeyFrame } = setUp();
  encode(1, 0)(0, 1, 0, 1, 1);
  feed.onRequest(1);
  sent[3].fate = undefined;
  feed.onRequest(4);
  expect(needsKeyFrame()).toBe(false);
  sent[3].fate = 'delivered';
  feed.onRequest(4);
  expect(needsKeyFrame()).toBe(true);
});
