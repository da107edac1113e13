import { readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { addParity } from '../repair/reed-solomon.js';
import { encodeControl } from './control.js';
import { encodePiece, encodePing } from './data.js';
import { decode } from './decode.js';
import { encodeFeedback } from './feedback.js';

const header = { kind: 'data', number: 0x010203, unsettledCount: 5, forReceiverHalf: false, reportWithinMs: 20 };
const piece = { channelId: 0, ordered: false, messageNumber: 7, index: 0, count: 1 };

// Version 1. Every later release must read these as they stand: add to the list, and never edit it.
const vectors = [
  [
    'whole',
    '10 14 83 66 01 02 03 05 00 00 00 07 68 69',
    { ...header, piece: { ...piece, body: Uint8Array.of(0x68, 0x69) } },
  ],
  [
    'piece',
    '11 14 be c7 01 02 03 05 82 00 00 07 00 01 00 03 aa',
    { ...header, piece: { ...piece, channelId: 2, ordered: true, index: 1, count: 3, body: Uint8Array.of(0xaa) } },
  ],
  [
    'parity',
    '11 14 03 8e 01 02 03 05 00 00 00 07 00 02 00 02 00 01 e7 36',
    { ...header, piece: { ...piece, index: 2, count: 2, body: Uint8Array.of(0, 1, 0xe7, 0x36) } },
  ],
  ['ping', '1a 64 e1 8c 01 02 03 05', { ...header, forReceiverHalf: true, reportWithinMs: 640, piece: undefined }],
  [
    'feedback',
    '13 03 b6 7b 00 03 e8 00 01 02 03 02 01 c8 01 03 40 80 04 19 03',
    {
      kind: 'feedback',
      writtenAtTicks: 256_000,
      highest: 0x010203,
      runs: [2, 1, 200],
      arrivals: [
        { behind: 0, agoTicks: 32 },
        { behind: 1, agoTicks: 288 },
        { behind: 3, agoTicks: 300 },
      ],
      receiverHalf: undefined,
    },
  ],
  [
    'feedback with a report',
    '13 01 68 76 ff ff ff ff 00 00 09 04 00 01 06 01 01 49 74 24 00',
    {
      kind: 'feedback',
      writtenAtTicks: -1,
      highest: 9,
      runs: [4],
      arrivals: [],
      receiverHalf: { epoch: 1, values: [1e6] },
    },
  ],
  [
    'offer',
    '14 01 5a cb 01 04 74 65 61 72 04 49 74 24 00 42 48 00 00 42 20 00 00 44 99 80 00 01 3f 80 00 00',
    {
      kind: 'offer',
      epoch: 1,
      name: 'tear',
      start: { settings: [1], bitrate: 1e6, rttMs: 50, minRttMs: 40, maxPacketBytes: 1228 },
    },
  ],
  ['answer', '14 02 ea f6 01 01', { kind: 'answer', epoch: 1, accepted: true }],
  ['close', '14 00 eb fb', { kind: 'close' }],
];

function encode(packet) {
  if (packet.kind === 'feedback') return encodeFeedback(packet, 1200);
  if (packet.kind !== 'data') return encodeControl(packet);
  return packet.piece ? encodePiece(packet, packet.piece) : encodePing(packet, 8);
}

const toHex = (bytes) =>
  Buffer.from(bytes)
    .toString('hex')
    .replace(/..(?!$)/g, '$& ');
const fromHex = (hex) => Uint8Array.from(hex.split(' '), (byte) => Number.parseInt(byte, 16));
const specification = readFileSync(new URL('../../../../docs/wire-format.md', import.meta.url), 'utf8');

describe.each(vectors)('%s', (_name, hex, packet) => {
  test('is read', () => expect(decode(fromHex(hex))).toEqual(packet));
  test('is written', () => expect(toHex(encode(packet))).toBe(hex));
  test('is in the specification', () => expect(specification).toContain(hex));
});

test('the parity vector is row 0 over the pieces 01 02 and 03', () => {
  const parity = new Uint8Array(2);
  addParity(parity, 0, [Uint8Array.of(1, 2), Uint8Array.of(3)]);
  expect(parity).toEqual(vectors[2][2].piece.body.subarray(2));
});
