import { clamp } from '../checks.js';
import type { Path } from './path.js';

/** A standing queue of this much on the way back means that feedback may be what fills it. */
const QUEUE_LIMIT_MS = 10;
const MIN_PERIOD_MS = 50;
/** The base creeps up by a millisecond a second, to follow clock drift and route changes. */
const BASE_CREEP = 0.001;
const FIRST_INTERVAL_MS = 4;
/** Other traffic may be the cause, and then thinning does not help; so it goes only as far as does little harm. */
const HARMLESS_INTERVAL_MS = 20;
const RELAX_FACTOR = 0.95;
const REPORTS_PER_WINDOW = 4;

/**
 * Asks for feedback less often while it queues on the return path. It is Barakat's delayed ACK filtering (chapter 8)
 * moved to the ends: thin only once the return path is full, and keep the ack clock running.
 */
export class Thinning {
  readonly #path: Path;
  #intervalMs = 0;
  #baseTransitMs: number = Infinity;
  #leastTransitMs: number = Infinity;
  #periodStartMs: number;
  #bytesSinceFullRate = 0;

  constructor(path: Path) {
    this.#path = path;
    this.#periodStartMs = path.nowMs;
  }

  onReport(writtenAtMs: number): void {
    const { nowMs, smoothedRttMs } = this.#path;
    // The least of a period, so that jitter is not read as a queue.
    this.#leastTransitMs = Math.min(this.#leastTransitMs, nowMs - writtenAtMs);
    this.#baseTransitMs = Math.min(this.#baseTransitMs, this.#leastTransitMs);
    const periodMs = nowMs - this.#periodStartMs;
    if (periodMs < Math.max(smoothedRttMs, MIN_PERIOD_MS)) return;
    if (this.#leastTransitMs - this.#baseTransitMs > QUEUE_LIMIT_MS) {
      const limitMs = Math.max(HARMLESS_INTERVAL_MS, smoothedRttMs / REPORTS_PER_WINDOW);
      this.#intervalMs = clamp(2 * this.#intervalMs, FIRST_INTERVAL_MS, limitMs);
    } else {
      this.#intervalMs = this.#intervalMs < 1 ? 0 : this.#intervalMs * RELAX_FACTOR;
    }
    this.#baseTransitMs += periodMs * BASE_CREEP;
    this.#leastTransitMs = Infinity;
    this.#periodStartMs = nowMs;
  }

  /** The feedback interval for the next packet. A few packets of each window get the one that was wanted. */
  intervalFor(wantedMs: number, windowBytes: number): number {
    if (wantedMs >= this.#intervalMs) return wantedMs;
    this.#bytesSinceFullRate += this.#path.maxPacketBytes;
    if (this.#bytesSinceFullRate < windowBytes / REPORTS_PER_WINDOW) return this.#intervalMs;
    this.#bytesSinceFullRate = 0;
    return wantedMs;
  }
}
