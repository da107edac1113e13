import fc from 'fast-check';
import { expect, test } from 'vitest';
import { readMessage, writeMessage } from './message.js';

const hex = (text) => Uint8Array.from(Buffer.from(text.replaceAll(' ', ''), 'hex'));
const JSON_TEXT = '{"codec":"vp8","codedWidth":640,"codedHeight":360}';
const keyWith = (json) =>
  hex(
    `10 beef 00000005 00000000000f4240 ${json.length.toString(16).padStart(4, '0')} 0002 ` +
      `${Buffer.from(json).toString('hex')} 0708 aabb`,
  );
const config = { ...JSON.parse(JSON_TEXT), description: hex('0708') };
const key = { type: 'key', streamId: 0xbeef, number: 5, timestampUs: 1e6, config, data: hex('aabb') };

// Peers of other releases write these. A change that breaks one needs a new version.
const VECTORS = [
  [key, keyWith(JSON_TEXT)],
  [
    { type: 'delta', streamId: 0xbeef, number: 9, timestampUs: -2, reference: 5, data: hex('cc') },
    hex('11 beef 00000009 fffffffffffffffe 04 cc'),
  ],
  [{ type: 'request', streamId: 0xbeef, number: 0xfffffffe }, hex('12 beef fffffffe')],
];

test.each(VECTORS)('version 1 stays as it is: $type', (message, bytes) => {
  expect(writeMessage(message)).toEqual(bytes);
  expect(readMessage(Uint8Array.of(0, ...bytes).subarray(1))).toEqual(message);
});

test('a description may be a buffer, or a view of part of one', () => {
  for (const description of [hex('0708').buffer, new DataView(hex('ff0708ff').buffer, 1, 2)]) {
    expect(writeMessage({ ...key, config: { ...config, description } })).toEqual(keyWith(JSON_TEXT));
  }
});

test('passes over what a later release may add, and what is not for a sender to choose', () => {
  const json = JSON_TEXT.replace('{', '{"hardwareAcceleration":"prefer-software","__proto__":{},"new":1,');
  expect(readMessage(keyWith(json))).toEqual(key);
  expect(readMessage(hex('12 beef 00000001 ffff')).type).toBe('request');
  expect(readMessage(hex('13')).type).toBe('unknown');
  expect(readMessage(hex('22 beef 00000001')).type).toBe('otherVersion');
});

test.each([
  ['nothing', hex('')],
  ['a short request', hex('12 beef 0000')],
  ['a frame with no data', hex('11 beef 00000009 0000000000000000 01')],
  ['a frame that refers to itself', hex('11 beef 00000009 0000000000000000 00 cc')],
  ['a reference before the first frame', hex('11 beef 00000001 0000000000000000 02 cc')],
  ['a timestamp that no number holds', hex('11 beef 00000009 7fffffffffffffff 01 cc')],
  ['lengths past the end', keyWith(JSON_TEXT).subarray(0, -3)],
  ['a configuration that is not JSON', keyWith('{')],
  ['a configuration that is null', keyWith('null')],
  ['a configuration with no size', keyWith('{"codec":"vp8"}')],
  ['a negative size', keyWith(JSON_TEXT.replace('640', '-640'))],
  ['a long configuration', keyWith(JSON_TEXT.padEnd(1025))],
])('refuses %s', (_, bytes) => expect(readMessage(bytes).type).toBe('malformed'));

test('whatever is done to a message, reading it gives a refusal or something that can be written again', () => {
  const edits = fc.array(fc.tuple(fc.nat(80), fc.nat(255)), { maxLength: 4 });
  const damaged = fc.property(fc.constantFrom(...VECTORS), edits, fc.nat(120), ([, original], changes, length) => {
    const bytes = original.slice(0, length);
    for (const [at, value] of changes) bytes[at % original.length] = value;
    const message = readMessage(bytes);
    if ('streamId' in message) expect(readMessage(writeMessage(message))).toEqual(message);
  });
  fc.assert(damaged, { seed: 1, numRuns: 3000 });
});
