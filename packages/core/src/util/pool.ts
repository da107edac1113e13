// Copies of bytes whose whole life a session sees: queued messages and pieces in reassembly. The buffers are reused,
// across sessions too, since making one costs more than all else done to a packet. None ever reaches a user.

const KEPT_BYTES_PER_SIZE: number = 1 << 20;
/** A relay queues one frame on all of its viewers at once, so up to this many are kept of each size to 16 KiB. */
const KEPT_FOR_FAN_OUT = 1024;
const MAX_FAN_OUT_LOG2 = 14;
/** Keeps the lists of the smallest sizes short. */
const LEAST_SIZE_BYTES = 128;

/** By the logarithm of their buffer's size. */
const spares: Uint8Array[][] = /* @__PURE__ */ Array.from({ length: 32 }, () => []);

const sizeLog2 = (bytes: number): number => 32 - Math.clz32(Math.max(bytes, LEAST_SIZE_BYTES) - 1);

/** What a copy of this length holds on to. */
export const pooledBytes = (bytes: number): number => 1 << sizeLog2(bytes);

export function pooledCopy(bytes: Uint8Array): Uint8Array {
  const { length } = bytes;
  const spare = spares[sizeLog2(length)]?.pop();
  const copy =
    spare?.length === length ? spare : new Uint8Array(spare?.buffer ?? new ArrayBuffer(pooledBytes(length)), 0, length);
  copy.set(bytes);
  return copy;
}

/** For a copy that nothing will read again. One that is never recycled is simply collected. */
export function recycle(copy: Uint8Array): void {
  const log2 = sizeLog2(copy.length);
  const list = spares[log2] as Uint8Array[];
  const keptCount = Math.max(KEPT_BYTES_PER_SIZE >> log2, log2 <= MAX_FAN_OUT_LOG2 ? KEPT_FOR_FAN_OUT : 0);
  if (list.length < keptCount) list.push(copy);
}
