/** The latest values of a series. */
export class Recent {
  readonly #capacity: number;
  readonly #values: number[] = [];

  constructor(capacity: number) {
    this.#capacity = capacity;
  }

  add(value: number): void {
    if (this.#values.push(value) > this.#capacity) this.#values.shift();
  }

  clear(): void {
    this.#values.length = 0;
  }

  /** Infinity of none. */
  get min(): number {
    return Math.min(...this.#values);
  }

  /** -Infinity of none. */
  quantile(share: number): number {
    return Float64Array.from(this.#values).sort()[Math.floor(share * (this.#values.length - 1))] ?? -Infinity;
  }
}
