/** q and q2 of RFC 5348: the weight that the averages keep over one RTT. */
const MEMORY = 0.9;
/** Feedback and timers are no finer than this. */
const MIN_RTT_MS = 1;

/** TFRC's own RTT averages, which are far slower than TCP's. Weighted by time, since feedback comes at any rate. */
export class RoundTrip {
  meanMs: number;
  #meanRoot: number;
  #latestRoot: number;
  #sampledAtMs: number | undefined;

  /** With no `sampledAtMs`, `rttMs` is a guess, which the first sample replaces. */
  constructor(rttMs: number, sampledAtMs: number | undefined) {
    this.meanMs = Math.max(rttMs, MIN_RTT_MS);
    this.#meanRoot = Math.sqrt(this.meanMs);
    this.#latestRoot = this.#meanRoot;
    this.#sampledAtMs = sampledAtMs;
  }

  /** §4.5: under 1 while the queue grows, over 1 while it drains. */
  get damping(): number {
    return this.#meanRoot / this.#latestRoot;
  }

  /** Forgets the past. In slow start the queue grows faster than the averages could follow. */
  reset(rttMs: number, nowMs: number): void {
    this.#sampledAtMs = undefined;
    this.add(rttMs, nowMs);
  }

  add(rttMs: number, nowMs: number): void {
    const sampleMs = Math.max(rttMs, MIN_RTT_MS);
    const kept = this.#sampledAtMs === undefined ? 0 : MEMORY ** Math.min((nowMs - this.#sampledAtMs) / this.meanMs, 1);
    this.#sampledAtMs = nowMs;
    this.#latestRoot = Math.sqrt(sampleMs);
    this.meanMs = kept * this.meanMs + (1 - kept) * sampleMs;
    this.#meanRoot = kept * this.#meanRoot + (1 - kept) * this.#latestRoot;
  }
}
