/** Something that is due at a time. The agenda writes its `order` and `index`. */
export interface Appointment {
  /** Breaks ties: what was placed first comes first. */
  order: number;
  /** Its position in the heap; -1 when it is not there. */
  index: number;
}

/**
 * A binary heap whose entries know their position, so that one can be moved or removed. The times lie in an array of
 * their own, which keeps a comparison from touching the entries.
 */
export class Agenda<Entry extends Appointment> {
  readonly entries: Entry[] = [];
  #timesMs = new Float64Array(64);
  #order = 0;

  /** Of `entries[0]`; Infinity when there is none. */
  get firstAtMs(): number {
    return this.entries.length > 0 ? (this.#timesMs[0] as number) : Infinity;
  }

  /** Adds an entry, or moves it. */
  place(entry: Entry, atMs: number): void {
    entry.order = this.#order++;
    if (entry.index < 0) {
      entry.index = this.entries.push(entry) - 1;
      if (entry.index === this.#timesMs.length) this.#grow();
    }
    this.#timesMs[entry.index] = atMs;
    this.#settle(entry, entry.index);
  }

  remove(entry: Entry): void {
    const last = this.entries.pop() as Entry;
    if (last !== entry) {
      this.#timesMs[entry.index] = this.#timesMs[last.index] as number;
      this.#settle(last, entry.index);
    }
    entry.index = -1;
  }

  #grow(): void {
    const timesMs = new Float64Array(2 * this.#timesMs.length);
    timesMs.set(this.#timesMs);
    this.#timesMs = timesMs;
  }

  /** Takes an entry, whose time is at `start`, up or down to its place. */
  #settle(entry: Entry, start: number): void {
    const entries = this.entries;
    const timesMs = this.#timesMs;
    const atMs = timesMs[start] as number;
    let index = start;
    while (index > 0) {
      const parent = (index - 1) >> 1;
      if (this.#comesBefore(parent, atMs, entry)) break;
      index = this.#move(parent, index);
    }
    if (index === start) {
      for (let child = 2 * index + 1; child < entries.length; child = 2 * index + 1) {
        const right = child + 1;
        if (right < entries.length && this.#comesBefore(right, timesMs[child] as number, entries[child] as Entry))
          child = right;
        if (!this.#comesBefore(child, atMs, entry)) break;
        index = this.#move(child, index);
      }
    }
    entries[index] = entry;
    timesMs[index] = atMs;
    entry.index = index;
  }

  #comesBefore(index: number, atMs: number, entry: Entry): boolean {
    const ownAtMs = this.#timesMs[index] as number;
    return ownAtMs < atMs || (ownAtMs === atMs && (this.entries[index] as Entry).order < entry.order);
  }

  /** Returns the position left free. */
  #move(from: number, to: number): number {
    const entry = this.entries[from] as Entry;
    this.entries[to] = entry;
    this.#timesMs[to] = this.#timesMs[from] as number;
    entry.index = to;
    return from;
  }
}
