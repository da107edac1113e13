import { expect, test } from 'vitest';
import { seededRandom } from '../testing/pair.js';
import { SHARED_INDEX, SharedParityDecoder, sharedParity } from './shared-parity.js';

/** Messages of uneven pieces, with parity after every second one. `isLost` takes a piece's place in the whole run. */
function run({ isLost, first = 0, messages = 40, random = seededRandom(1) }) {
  const decoder = new SharedParityDecoder();
  const sent = [];
  const lost = new Map();
  const mended = new Map();
  const nameOf = ({ messageNumber, index, count }) => `${messageNumber} ${index}/${count}`;
  let place = 0;
  for (let number = first; number < first + messages; number++) {
    const count = 1 + Math.floor(4 * random());
    const bytes = () => Uint8Array.from({ length: 1 + 300 * random() }, () => 256 * random());
    sent.unshift(Array.from({ length: count }, bytes));
    const header = { channelId: 3, ordered: false, messageNumber: number % 2 ** 24, count };
    const pieces = sent[0].map((body, index) => ({ ...header, index, body }));
    if (number % 2 === 0) pieces.push({ ...header, index: SHARED_INDEX, body: sharedParity(number, sent.slice(0, 8)) });
    for (const piece of pieces) {
      if (!isLost(place++)) decoder.add(piece, (each) => mended.set(nameOf(each), each.body.slice()));
      else if (piece.index !== SHARED_INDEX) lost.set(nameOf(piece), piece.body);
    }
  }
  return { lost, mended: new Map([...mended].filter(([name]) => lost.has(name))) };
}

test.each([
  ['one loss', [60]],
  ['two in a row, with the help of the next window', [60, 61]],
  ['three that are spread over several windows', [60, 64, 69]],
])('mends %s', (_, places) => {
  for (const first of [0, 2 ** 24 - 20]) {
    const { lost, mended } = run({ first, isLost: (place) => places.includes(place) });
    expect(lost.size).toBeGreaterThan(0);
    expect(mended).toEqual(lost);
  }
});

test('under heavy loss it mends what it can, and never gives wrong bytes', () => {
  const random = seededRandom(2);
  const { lost, mended } = run({ messages: 600, random, isLost: () => random() < 0.12 });
  expect(mended.size).toBeGreaterThan(lost.size / 3);
  expect(mended.size).toBeLessThan(lost.size);
  for (const [name, body] of mended) expect(body).toEqual(lost.get(name));
});

test('the bytes on the wire', () => {
  const body = sharedParity(9, [[Uint8Array.of(1, 2, 3)], [], [Uint8Array.of(4), Uint8Array.of(5, 6)]]);
  expect([...body]).toEqual([1, 0, 2, 0, 0, 0, 0, 0, 0, 41, 252, 52, 121]);
});

test('parity of any bytes is survived', () => {
  const random = seededRandom(3);
  const decoder = new SharedParityDecoder();
  const sizes = [0];
  for (let messageNumber = 0; messageNumber < 2000; messageNumber++) {
    const body = Uint8Array.from({ length: 20 * random() }, () => 1.3 ** (22 * random() ** 4) - 1);
    const piece = { channelId: 0, ordered: false, messageNumber, index: SHARED_INDEX, count: 1, body };
    decoder.add(piece, (mended) => sizes.push(mended.body.length));
  }
  expect(sizes.length).toBeGreaterThan(1);
  expect(Math.max(...sizes)).toBeLessThanOrEqual(10);
});
