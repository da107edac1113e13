const float32: DataView = /* @__PURE__ */ new DataView(/* @__PURE__ */ new ArrayBuffer(4));

/** Reads big-endian fields. Past the end it gives zeros and sets `failed`, so a decoder checks once, at its end. */
export class Reader {
  failed = false;
  offset: number;
  readonly #bytes: Uint8Array;

  constructor(bytes: Uint8Array, offset: number) {
    this.#bytes = bytes;
    this.offset = offset;
  }

  get remaining(): number {
    return this.#bytes.length - this.offset;
  }

  u8(): number {
    if (this.offset < this.#bytes.length) return this.#bytes[this.offset++] as number;
    this.failed = true;
    return 0;
  }

  u16(): number {
    return (this.u8() << 8) | this.u8();
  }

  u24(): number {
    return (this.u16() << 8) | this.u8();
  }

  i32(): number {
    return (this.u16() << 16) | this.u16();
  }

  /** LEB128, of up to four bytes. */
  varint(): number {
    let value = 0;
    for (let shift = 0; shift < 28; shift += 7) {
      const byte = this.u8();
      value |= (byte & 127) << shift;
      if (byte < 128) return value;
    }
    this.failed = true;
    return 0;
  }

  /** A count, then that many finite 32-bit floats. */
  floats(maxCount: number): number[] {
    const count = this.u8();
    const values: number[] = [];
    while (values.length < Math.min(count, maxCount)) {
      float32.setInt32(0, this.i32());
      values.push(float32.getFloat32(0));
    }
    if (count > maxCount || !values.every(Number.isFinite)) this.failed = true;
    return values;
  }
}

export const MAX_VARINT: number = 2 ** 28 - 1;
export const MAX_VARINT_BYTES = 4;
const MAX_FLOAT32 = 3.4e38;

export class Writer {
  offset: number;
  readonly bytes: Uint8Array;

  constructor(bytes: Uint8Array, offset: number) {
    this.bytes = bytes;
    this.offset = offset;
  }

  u8(value: number): void {
    this.bytes[this.offset++] = value;
  }

  u16(value: number): void {
    this.u8(value >> 8);
    this.u8(value);
  }

  u24(value: number): void {
    this.u8(value >> 16);
    this.u16(value);
  }

  i32(value: number): void {
    this.u16(value >> 16);
    this.u16(value);
  }

  varint(value: number): void {
    let rest = value;
    for (; rest > 127; rest >>= 7) this.u8(rest | 128);
    this.u8(rest);
  }

  floats(values: readonly number[]): void {
    this.u8(values.length);
    for (const value of values) {
      float32.setFloat32(0, Math.max(-MAX_FLOAT32, Math.min(value, MAX_FLOAT32)));
      this.i32(float32.getInt32(0));
    }
  }
}
