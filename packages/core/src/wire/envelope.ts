// The four bytes that begin every datagram: version, flag and type; a byte for the type's own use; a checksum.
import { MAX_DATAGRAM_BYTES } from '../limits.js';

export const VERSION = 1;
export const ENVELOPE_BYTES = 4;

export const WHOLE = 0;
export const PIECE = 1;
export const PING = 2;
export const FEEDBACK = 3;
export const CONTROL = 4;
export const TYPE_MASK = 7;
export const FLAG = 8;

/** A copy here is read by words, for less than it costs to make a DataView of each datagram. */
const scratch: Uint8Array = /* @__PURE__ */ new Uint8Array(MAX_DATAGRAM_BYTES + 16);
const words: DataView = /* @__PURE__ */ new DataView(scratch.buffer);

/** The ones' complement sum of RFC 1071, with the length added so that cutting off zeros shows too. */
function sum(datagram: Uint8Array): number {
  const { length } = datagram;
  const view = words;
  scratch.set(datagram);
  for (let offset = length; offset < length + 16; offset += 4) view.setInt32(offset, 0);
  // Doubles hold these sums exactly. Two of them let the additions overlap.
  let even = 0;
  let odd = 0;
  for (let offset = 0; offset < length; offset += 16) {
    even += view.getUint32(offset, true) + view.getUint32(offset + 8, true);
    odd += view.getUint32(offset + 4, true) + view.getUint32(offset + 12, true);
  }
  // Little-endian loads are faster, and only swap the two bytes of the sum (RFC 1071 §2).
  const total = even + odd;
  const swapped = fold(Math.floor(total / 65_536) + (total & 0xffff));
  return fold(length + (swapped >> 8) + ((swapped & 255) << 8));
}

function fold(total: number): number {
  const once = (total & 0xffff) + (total >>> 16);
  return (once & 0xffff) + (once >>> 16);
}

/** Fills in the envelope of a datagram whose body is written. */
export function seal(datagram: Uint8Array, typeAndFlag: number, detail: number): Uint8Array {
  datagram[0] = (VERSION << 4) | typeAndFlag;
  datagram[1] = detail;
  datagram[2] = datagram[3] = 0;
  const checksum = ~sum(datagram);
  datagram[2] = checksum >> 8;
  datagram[3] = checksum;
  return datagram;
}

export const isIntact = (datagram: Uint8Array): boolean =>
  datagram.length >= ENVELOPE_BYTES && sum(datagram) === 0xffff;
