import { expect, test } from 'vitest';
import { readMessage } from './message.js';
import { readDemand, readOffer, writeDemand, writeOffer } from './rates.js';

const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));
const demand = { streamId: 0xbeef, bitrate: 1e6, backlogMs: 300, overdueMs: 513, watched: 0b101, wantsLayers: true };
const encodings = [
  { streamId: 7, bitrate: 0 },
  { streamId: 0xbeef, bitrate: 2e6 },
];

// Peers of other releases write these. A change that breaks one needs a new type.
test.each([
  ['a demand', demand, writeDemand, readDemand, '14 0102 01 000f4240 05 beef 012c 0201'],
  [
    'an offer',
    { encodings, follows: true, desiredBitrate: 1e6 },
    writeOffer,
    readOffer,
    '13 0102 01 000f4240 02 0007 00000000 beef 001e8480',
  ],
])('%s stays as it is, may grow, and is passed over by a receiver', (_, message, write, read, text) => {
  const bytes = hex(text);
  expect(write(message, 0x102)).toEqual(bytes);
  expect(read(Uint8Array.of(0, ...bytes, 0xff).subarray(1))).toEqual({ ...message, sequence: 0x102 });
  expect(readMessage(bytes).type).toBe('unknown');
  for (let length = 0; length < bytes.length; length++) expect(read(bytes.subarray(0, length))).toBeUndefined();
});

test('a figure that is too large for its field is written as the largest', () => {
  const bytes = writeDemand({ ...demand, bitrate: 1e12, backlogMs: 1e9 }, 1);
  expect(readDemand(bytes)).toMatchObject({ bitrate: 2 ** 32 - 1, backlogMs: 2 ** 16 - 1 });
});

test.each([
  ['no encodings', []],
  ['five', [1, 2, 3, 4, 5]],
  ['one stream twice', [1, 1]],
])('an offer of %s is refused', (_, streamIds) => {
  const offer = {
    encodings: streamIds.map((streamId) => ({ streamId, bitrate: 1 })),
    follows: true,
    desiredBitrate: 0,
  };
  expect(readOffer(writeOffer(offer, 1))).toBeUndefined();
});
