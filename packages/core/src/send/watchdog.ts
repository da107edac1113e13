import { clamp } from '../checks.js';
import type { Path } from './path.js';

/** Covers timers that run late at both ends. */
const MIN_MARGIN_MS = 10;
const MIN_STALL_MS = 2000;
const TIMEOUTS_TO_STALL = 4;
/** RFC 9002 backs off at once. A ping is tiny, and a burst of loss that takes several must not stop a call for seconds. */
const PINGS_BEFORE_BACKOFF = 12;
/** Back-off stops at an eighth of the silence, so the end of an outage is seen in a small part of its length. */
const SILENCE_PER_PING = 8;
const MIN_BACKOFF_LIMIT_MS = 500;
const MAX_BACKOFF_LIMIT_MS = 4000;
/** Well inside QUIC's usual idle timeout, 30 s. */
const MAX_KEEPALIVE_MS = 10_000;

/** Fewer losses in a row than this may be chance, however long they take. */
const LOSSES_TO_STARVE = 16;

/** When to ping (RFC 9002 §6.2), and the circuit breakers for no feedback and for no delivery (RFC 8083 §4.1, §4.2). */
export class Watchdog {
  /** Since when feedback has been awaited without any coming. Infinity while none is awaited. */
  waitingSinceMs: number = Infinity;
  /** The longest that the peer may hold feedback on recent packets. */
  holdMs = 0;
  /** Feedback comes, but has long been of nothing but loss: pings pass and data does not. */
  isStarved = false;
  readonly #path: Path;
  readonly #keepaliveMs: number;
  #sentAtMs = 0;
  #pingedAtMs: number = -Infinity;
  #unansweredPings = 0;
  #lossesInARow = 0;
  #losingSinceMs = 0;

  constructor(path: Path, idleTimeoutMs: number) {
    this.#path = path;
    this.#keepaliveMs = Math.min(idleTimeoutMs / 3, MAX_KEEPALIVE_MS);
    this.#sentAtMs = path.nowMs;
  }

  get isWaiting(): boolean {
    return this.waitingSinceMs !== Infinity;
  }

  /** Never later than a keepalive, or a long RTT or feedback interval could run into the idle timeout. */
  get pingAtMs(): number {
    if (!this.isWaiting) return this.#sentAtMs + this.#keepaliveMs;
    const timeoutMs = this.#timeoutMs();
    if (this.#unansweredPings === 0) return this.waitingSinceMs + Math.min(timeoutMs, this.#keepaliveMs);
    const silenceMs = this.#pingedAtMs - this.waitingSinceMs;
    const limitMs = clamp(silenceMs / SILENCE_PER_PING, MIN_BACKOFF_LIMIT_MS, MAX_BACKOFF_LIMIT_MS);
    const doublings = Math.max(0, this.#unansweredPings + 1 - PINGS_BEFORE_BACKOFF);
    const backoffMs = Math.min(timeoutMs * 2 ** doublings, Math.max(timeoutMs, limitMs));
    return this.#pingedAtMs + Math.min(backoffMs, this.#keepaliveMs);
  }

  get stallAtMs(): number {
    return this.waitingSinceMs + this.#stallMs();
  }

  onSent(holdMs: number): void {
    this.holdMs = Math.max(this.holdMs, holdMs);
    this.#sentAtMs = this.#path.nowMs;
    if (!this.isWaiting) this.waitingSinceMs = this.#sentAtMs;
  }

  onPing(): void {
    if (this.isWaiting) this.#unansweredPings++;
    this.#pingedAtMs = this.#path.nowMs;
    this.onSent(0);
  }

  onProgress(awaitsMore: boolean, holdMs: number): void {
    this.waitingSinceMs = awaitsMore ? this.#path.nowMs : Infinity;
    this.#unansweredPings = 0;
    // Packets in flight may have been given a longer hold than the latest, so it comes down by degrees.
    this.holdMs = Math.max(holdMs, awaitsMore ? this.holdMs * 0.9 : 0);
  }

  onData(ackedPackets: number, lostPackets: number): void {
    const { nowMs } = this.#path;
    if (this.#lossesInARow === 0) this.#losingSinceMs = nowMs;
    this.#lossesInARow = ackedPackets > 0 ? 0 : this.#lossesInARow + lostPackets;
    this.isStarved = this.#lossesInARow >= LOSSES_TO_STARVE && nowMs >= this.#losingSinceMs + this.#stallMs();
  }

  #stallMs(): number {
    return Math.max(MIN_STALL_MS, TIMEOUTS_TO_STALL * this.#timeoutMs());
  }

  #timeoutMs(): number {
    const { smoothedRttMs, rttVariationMs } = this.#path;
    return smoothedRttMs + Math.max(4 * rttVariationMs, MIN_MARGIN_MS) + this.holdMs;
  }
}
