const MAX_TIMES = 1000;

/** Groups losses into events as RFC 5348, 5.2 does. */
export class LossEvents {
  count = 0;
  readonly timesMs: number[] = [];
  #endsAtMs = -Infinity;

  /** Whether a loss at this time is part of the last event. */
  covers(atMs: number): boolean {
    return atMs <= this.#endsAtMs;
  }

  begin(atMs: number, rttMs: number): void {
    this.#endsAtMs = atMs + rttMs;
    if (++this.count <= MAX_TIMES) this.timesMs.push(Math.round(atMs * 1000) / 1000);
  }
}
