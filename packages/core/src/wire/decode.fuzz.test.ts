import fc from 'fast-check';
import { expect, test } from 'vitest';
import { effort, forge } from '../testing/fuzz.js';
import { encodePiece } from './data.js';
import { decode } from './decode.js';
import { seal } from './envelope.js';
import { encodeFeedback, MIN_FEEDBACK_BYTES } from './feedback.js';
import { fromByteFloat, toByteFloatDown, toByteFloatUp, unwrap24 } from './numbers.js';

const header = { number: 1, unsettledCount: 0, forReceiverHalf: false, reportWithinMs: 0 };
const whole = (body) =>
  encodePiece(header, { channelId: 0, ordered: false, messageNumber: 0, index: 0, count: 1, body });
const bodies = fc.uint8Array({ maxLength: 1188, size: 'max' });

test('any bytes decode to a packet or a reason, and what is read of them is no larger than they are', () => {
  const property = fc.property(fc.uint8Array({ minLength: 4, maxLength: 60, size: 'max' }), (bytes) => {
    const packet = decode(forge(bytes));
    if (typeof packet === 'string') expect(['malformed', 'unsupported']).toContain(packet);
    else if (packet.kind === 'feedback') expect(packet.runs.length + packet.arrivals.length).toBeLessThan(bytes.length);
    else expect(['data', 'close', 'offer', 'answer', 'sharing']).toContain(packet.kind);
  });
  fc.assert(property, effort(3000));
});

test('a datagram with any one byte changed is refused', () => {
  const property = fc.property(bodies, fc.nat(), fc.integer({ min: 1, max: 255 }), (body, at, change) => {
    const datagram = whole(body);
    expect(decode(datagram).piece.body).toEqual(body);
    datagram[at % datagram.length] ^= change;
    expect(decode(datagram)).toBeTypeOf('string');
  });
  fc.assert(property, effort(100));
});

test('every truncation of a datagram of zeros is refused', () => {
  const datagram = whole(new Uint8Array(1188));
  for (let length = 0; length < datagram.length; length++)
    expect(decode(datagram.subarray(0, length))).toBe('malformed');
});

test('the checksum of a long datagram is that of RFC 1071 with the length added', () => {
  const datagram = whole(Uint8Array.from({ length: 1187 }, (_, at) => at * 37));
  const total = datagram.reduce((sum, byte, at) => sum + (at % 2 ? byte : byte * 256), datagram.length);
  expect(total % 0xffff).toBe(0);
});

test('what a later version may add is skipped or counted as unsupported', () => {
  expect(decode(Uint8Array.of(0x20, 0, 0, 0))).toBe('unsupported');
  expect(decode(seal(new Uint8Array(9), 5, 0))).toBe('unsupported');
  expect(decode(seal(new Uint8Array(9), 4, 5))).toBe('unsupported');
  const withUnknownBlock = Uint8Array.of(0, 0, 0, 0, 0, 0, 0, 1, 0, 0, 9, 4, 0, 77, 2, 1, 2);
  expect(decode(seal(withUnknownBlock, 3, 1))).toMatchObject({ kind: 'feedback', highest: 9, runs: [4] });
});

test('feedback fits any size allowed, by leaving out its oldest news', () => {
  const gaps = fc.array(fc.record({ behind: fc.nat(70_000), ticks: fc.nat(50_000) }), { maxLength: 300, size: 'max' });
  const runs = fc.array(fc.integer({ min: 1, max: 2 ** 27 }), { minLength: 1, maxLength: 300, size: 'max' });
  const property = fc.property(
    runs,
    gaps,
    fc.integer({ min: MIN_FEEDBACK_BYTES, max: 1500 }),
    (runs, gaps, maxBytes) => {
      let agoTicks = 0;
      const arrivals = gaps.map(({ behind, ticks }) => {
        agoTicks += ticks;
        return { behind, agoTicks };
      });
      const report = { writtenAtTicks: 5, highest: 9, runs, arrivals, receiverHalf: { epoch: 3, values: [1, 2] } };
      const datagram = encodeFeedback(report, maxBytes);
      const read = decode(datagram);
      expect(datagram.length).toBeLessThanOrEqual(maxBytes);
      expect(read.runs).toEqual(runs.slice(0, read.runs.length));
      expect(read.arrivals).toEqual(arrivals.slice(0, Math.max(1, read.arrivals.length)));
    },
  );
  fc.assert(property, effort(100));
});

test('a byte float brackets its value within a sixteenth', () => {
  for (let value = 0; value < 500_000; value = Math.ceil(value * 1.01 + 0.5)) {
    const [down, up] = [toByteFloatDown(value), toByteFloatUp(value)].map(fromByteFloat);
    expect(down <= value && value <= up && up - down <= value / 16).toBe(true);
  }
});

test.each([
  [2, 2 ** 24 - 3, 2 ** 24 + 2],
  [2 ** 24 - 1, 2 ** 24 + 1, 2 ** 24 - 1],
  [2 ** 24 - 1, 0, -1],
  [5, 2 ** 40, 2 ** 40 + 5],
])('%d near %d unwraps to %d', (truncated, reference, expected) => {
  expect(unwrap24(truncated, reference)).toBe(expected);
});
