/** The largest value of the last one to two spans, in constant time and space. */
export class RecentMax {
  #current: number;
  #previous = 0;
  #turnedAtMs: number;

  constructor(value: number, nowMs: number) {
    this.#current = value;
    this.#turnedAtMs = nowMs;
  }

  get value(): number {
    return Math.max(this.#current, this.#previous);
  }

  add(value: number, nowMs: number, spanMs: number): void {
    if (nowMs - this.#turnedAtMs >= spanMs) {
      this.#previous = this.#current;
      this.#current = 0;
      this.#turnedAtMs = nowMs;
    }
    this.#current = Math.max(this.#current, value);
  }

  /** Forgets all but this value, which counts as new. */
  reset(value: number, nowMs: number): void {
    this.#current = value;
    this.#previous = 0;
    this.#turnedAtMs = nowMs;
  }
}
