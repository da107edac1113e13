import { checkRange } from '@paceline/core';

/** Samples this close together, as a share of the window, expire as one. That bounds the memory at any sample rate. */
const RESOLUTION = 1 / 32;

interface Candidate {
  readonly value: number;
  readonly fromMs: number;
  untilMs: number;
}

/** The least sample of the last `windowMs`. A sample may count for up to 3% longer than that. */
export class WindowedMin {
  /** May change at any time, to follow the RTT for instance. */
  windowMs: number;
  /** Those that are the least now or will be later: oldest and least first. */
  readonly #candidates: Candidate[] = [];

  constructor(windowMs: number) {
    this.windowMs = checkRange('windowMs', windowMs, 0, Infinity);
  }

  /** As of the last `add`. Infinity before the first. */
  get value(): number {
    return this.#candidates[0]?.value ?? Infinity;
  }

  add(value: number, nowMs: number): void {
    checkRange('nowMs', nowMs, -Infinity, Infinity);
    const candidates = this.#candidates;
    while (candidates.length > 0 && (candidates.at(-1) as Candidate).value >= value) candidates.pop();
    const last = candidates.at(-1);
    if (last && nowMs - last.fromMs <= this.windowMs * RESOLUTION) last.untilMs = nowMs;
    else candidates.push({ value, fromMs: nowMs, untilMs: nowMs });
    while (nowMs - (candidates[0]?.untilMs ?? nowMs) > this.windowMs) candidates.shift();
  }

  reset(): void {
    this.#candidates.length = 0;
  }
}

/** The greatest sample of the last `windowMs`: the mirror of `WindowedMin`. */
export class WindowedMax extends WindowedMin {
  /** As of the last `add`. -Infinity before the first. */
  override get value(): number {
    return -super.value;
  }

  override add(value: number, nowMs: number): void {
    super.add(-value, nowMs);
  }
}
