const MAX_SLAB_BYTES = 65_536;
const EMPTY: ArrayBuffer = new ArrayBuffer(0);

/**
 * Zeroed byte arrays cut from slabs, since an ArrayBuffer for each packet would cost more than all else done to it.
 * Nothing is reused: a slab is collected with its last view. Slabs start small, so a quiet session stays small.
 */
export class Arena {
  #slab: ArrayBuffer = EMPTY;
  #slabBytes = 0;
  #usedBytes = 0;

  take(bytes: number): Uint8Array {
    if (bytes > MAX_SLAB_BYTES / 4) return new Uint8Array(bytes);
    if (this.#usedBytes + bytes > this.#slabBytes) {
      this.#slabBytes = Math.min(MAX_SLAB_BYTES, Math.max(2 * this.#slabBytes, 4 * bytes));
      this.#slab = new ArrayBuffer(this.#slabBytes);
      this.#usedBytes = 0;
    }
    const view = new Uint8Array(this.#slab, this.#usedBytes, bytes);
    this.#usedBytes += bytes;
    return view;
  }

  release(): void {
    this.#slab = EMPTY;
    this.#slabBytes = this.#usedBytes = 0;
  }
}
