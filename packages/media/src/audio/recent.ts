/** The latest values of a series. */
export class Recent {
  readonly #capacity: number;
  readonly #values: number[] = [];
  readonly #sorted: number[] = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  /** Infinity of none. */
  get min(): number {
    return this.#sorted[0] ?? Infinity;
  }

  /** -Infinity of none. */
  quantile(share: number): number {
    return this.#sorted[Math.floor(share * (this.#sorted.length - 1))] ?? -Infinity;
  }

  add(value: number): void {
    const sorted = this.#sorted;
    sorted.splice(sorted.findLastIndex((other) => other <= value) + 1, 0, value);
    if (this.#values.push(value) > this.#capacity) sorted.splice(sorted.indexOf(this.#values.shift() as number), 1);
  }

  clear(): void {
    this.#values.length = 0;
    this.#sorted.length = 0;
  }
}
