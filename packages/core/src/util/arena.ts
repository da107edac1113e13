const MAX_SLAB_BYTES = 65_536;
const EMPTY: ArrayBuffer = new ArrayBuffer(0);

/**
 * Zeroed byte arrays cut from slabs, since an ArrayBuffer for each packet would cost more than all else done to it.
 * Nothing is reused: a slab is collected with its last view. Slabs start small, so a quiet session stays small.
 */
export class Arena {
  #slab: ArrayBuffer = EMPTY;
  #usedBytes = 0;

  take(bytes: number): Uint8Array {
    if (bytes > MAX_SLAB_BYTES / 4) return new Uint8Array(bytes);
    // A slab that was transferred away has no length, and so is replaced.
    if (this.#usedBytes + bytes >= this.#slab.byteLength) {
      this.#slab = new ArrayBuffer(Math.min(MAX_SLAB_BYTES, Math.max(2 * this.#slab.byteLength, 4 * bytes)));
      this.#usedBytes = 0;
    }
    const view = new Uint8Array(this.#slab, this.#usedBytes, bytes);
    this.#usedBytes += bytes;
    return view;
  }

  copy(bytes: Uint8Array): Uint8Array {
    const view = this.take(bytes.length);
    view.set(bytes);
    return view;
  }

  release(): void {
    this.#slab = EMPTY;
  }
}

/** Datagrams die young, so one arena for every session's keeps its slabs young too. */
export const datagramArena: Arena = /* @__PURE__ */ new Arena();
