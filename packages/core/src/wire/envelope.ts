// The four bytes that begin every datagram: version, flag and type; a byte for the type's own use; a checksum.

export const VERSION = 1;
export const ENVELOPE_BYTES = 4;

export const WHOLE = 0;
export const PIECE = 1;
export const PING = 2;
export const FEEDBACK = 3;
export const CONTROL = 4;
export const TYPE_MASK = 7;
export const FLAG = 8;

/** Below this, making a DataView costs more than reading words through it saves. */
const WORDWISE_FROM_BYTES = 128;

/** The ones' complement sum of RFC 1071, begun at the length so that cutting off zeros shows too. */
function sum(datagram: Uint8Array): number {
  const { length } = datagram;
  let total = length;
  let offset = 0;
  if (length >= WORDWISE_FROM_BYTES) {
    const view = new DataView(datagram.buffer, datagram.byteOffset, length);
    // Little-endian loads are faster, and the sum only has its two bytes swapped (RFC 1071 §2).
    let swapped = 0;
    for (; offset + 8 <= length; offset += 8) {
      const first = view.getInt32(offset, true);
      const second = view.getInt32(offset + 4, true);
      swapped = (swapped + (first & 0xffff) + (first >>> 16) + (second & 0xffff) + (second >>> 16)) | 0;
    }
    swapped = fold(swapped);
    total += (swapped >> 8) | ((swapped & 255) << 8);
  }
  for (; offset < length; offset++) total += (datagram[offset] as number) << (offset & 1 ? 0 : 8);
  return fold(total);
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
