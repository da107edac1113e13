const INITIAL_CAPACITY = 8;
const KEPT_CAPACITY = 256;

/** A queue with constant-time ends and indexing, on a ring. */
export class Fifo<Item> {
  length = 0;
  #slots: (Item | undefined)[] = new Array(INITIAL_CAPACITY);
  #head = 0;

  at(index: number): Item | undefined {
    if (index < 0 || index >= this.length) return undefined;
    return this.#slots[(this.#head + index) & (this.#slots.length - 1)];
  }

  push(item: Item): void {
    if (this.length === this.#slots.length) this.#resize(this.length * 2);
    this.#slots[(this.#head + this.length++) & (this.#slots.length - 1)] = item;
  }

  shift(): Item | undefined {
    if (this.length === 0) return undefined;
    const item = this.#slots[this.#head];
    this.#slots[this.#head] = undefined;
    this.#head = (this.#head + 1) & (this.#slots.length - 1);
    if (--this.length === 0 && this.#slots.length > KEPT_CAPACITY) this.#resize(KEPT_CAPACITY);
    return item;
  }

  /** Takes out the second item, which must be there, and leaves the first in front. */
  shiftSecond(): Item | undefined {
    const first = this.shift();
    const second = this.at(0);
    this.#slots[this.#head] = first;
    return second;
  }

  #resize(capacity: number): void {
    const slots = new Array<Item | undefined>(capacity);
    for (let index = 0; index < this.length; index++) slots[index] = this.at(index);
    this.#slots = slots;
    this.#head = 0;
  }
}
