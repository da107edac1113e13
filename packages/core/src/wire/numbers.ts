/** The number nearest to `reference` whose low 24 bits are `truncated`. */
export const unwrap24 = (truncated: number, reference: number): number =>
  reference + (((truncated - reference) << 8) >> 8);

/** Times on the wire count these. Fine enough to time a packet at 100 Mbit/s to 4%. */
export const TICKS_PER_MS = 256;

/** A one-byte float: 4 bits of exponent, 4 of fraction. Exact up to 32, within 6% up to 507,904. */
export const fromByteFloat = (code: number): number => (code < 16 ? code : (16 + (code & 15)) << ((code >> 4) - 1));

export function toByteFloatDown(value: number): number {
  if (value < 32) return value | 0;
  if (value >= fromByteFloat(255)) return 255;
  const shift = 27 - Math.clz32(value);
  return (shift << 4) + (value >> shift);
}

export function toByteFloatUp(value: number): number {
  const code = toByteFloatDown(value);
  return fromByteFloat(code) < value && code < 255 ? code + 1 : code;
}
