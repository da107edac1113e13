import { clamp } from '@paceline/core';

/** The states of figure 3.2. */
export const STATES = [
  'slow-start-ready',
  'slow-start',
  'congestion-avoidance-ready',
  'congestion-avoidance',
  'gap',
  'fast-recovery',
  'timeout',
] as const;
export type State = (typeof STATES)[number];

const DUPLICATE_ACKS = 3;
/** As TCP's own floor. Without it, the pause between two frames of video would be a time-out on a short path. */
const MIN_TIMEOUT_MS = 200;
const MAX_BACKOFF = 64;

/** What the receiver has measured. */
export interface Timing {
  readonly rttMs: number;
  readonly rttDeviationMs: number;
  readonly interarrivalMs: number;
}

export interface EmulatorListener {
  /** TCP would have sent this many packets in this time. */
  onRound(packets: number, durationMs: number): void;
  /** The window has been cut, which ends an epoch. */
  onDecrease(): void;
}

interface Gap {
  readonly resumeState: State;
  readonly firstMissing: number;
  readonly timeoutAtMs: number;
  arrivals: number;
  duplicateAcks: number;
}

/** The window that TCP would have had, had it met the same arrivals and losses (3.4 to 3.7). It counts packets. */
export class Emulator {
  state: State = 'slow-start-ready';
  /** cwnd. */
  window: number;
  /** ssthresh. */
  threshold: number = Infinity;
  /** lastCwnd: the window when this round began, and so the round's length. */
  #roundWindow: number;
  #roundArrivals = 0;
  #highest = -Infinity;
  #arrivedAtMs = 0;
  #gap: Gap | undefined;
  #resumeAtMs = Infinity;
  #backoff = 1;
  readonly #timing: Timing;
  readonly #listener: EmulatorListener;

  constructor(window: number, timing: Timing, listener: EmulatorListener) {
    this.window = window;
    this.#roundWindow = window;
    this.#timing = timing;
    this.#listener = listener;
  }

  /** `mayGrow` is false while the sender leaves its rate unused. */
  onPacket(sequence: number, nowMs: number, mayGrow: boolean): void {
    this.advance(nowMs);
    const expected = this.#highest + 1;
    this.#highest = Math.max(this.#highest, sequence);
    if (this.#gap) {
      this.#onPacketInGap(this.#gap, sequence, nowMs, mayGrow);
    } else if (this.#waiting || sequence < expected) {
      return;
    } else if (this.state === 'slow-start-ready' || this.state === 'congestion-avoidance-ready') {
      this.state = this.state === 'slow-start-ready' ? 'slow-start' : 'congestion-avoidance';
      this.#count(1, mayGrow);
    } else if (sequence === expected) {
      this.#count(1, mayGrow);
    } else {
      this.#onPacketInGap(this.#openGap(expected), sequence, nowMs, mayGrow);
      // A long silence that ends in a gap was a time-out. One that ends in sequence was a sender with nothing to say.
      this.advance(nowMs);
    }
    this.#arrivedAtMs = nowMs;
  }

  /** Congestion that no gap has shown: the delay loop's signal (6.5). At most one cut for each RTT. */
  onCongestion(nowMs: number): void {
    this.advance(nowMs);
    if (this.#waiting) return;
    // The signal lasts until the queue has drained and the news has gone round. Halving all that while would leave
    // nothing, so the window stops at half of what is in flight.
    const flight = this.#timing.rttMs / this.#timing.interarrivalMs;
    this.window = clamp(flight, this.window, 2 * this.window);
    this.#decrease('fast-recovery', nowMs);
  }

  /** Fires the timers that have run out by now. */
  advance(nowMs: number): void {
    if (this.#gap && nowMs >= this.#gap.timeoutAtMs) this.#decrease('timeout', nowMs);
    if (nowMs < this.#resumeAtMs) return;
    this.#resumeAtMs = Infinity;
    this.state = this.state === 'timeout' ? 'slow-start-ready' : 'congestion-avoidance-ready';
  }

  /** Moves the window, and begins a round with it. */
  resize(window: number): void {
    this.window = Math.max(window, 1);
    this.#roundWindow = this.window;
    this.#roundArrivals = 0;
  }

  /** For an RTT after a cut, further losses belong to the same event. */
  get #waiting(): boolean {
    return this.state === 'fast-recovery' || this.state === 'timeout';
  }

  #openGap(firstMissing: number): Gap {
    const { interarrivalMs, rttDeviationMs } = this.#timing;
    const timeoutMs = Math.max(interarrivalMs * this.#roundWindow + 2 * rttDeviationMs, MIN_TIMEOUT_MS);
    const timeoutAtMs = this.#arrivedAtMs + timeoutMs * this.#backoff;
    this.#gap = { resumeState: this.state, firstMissing, timeoutAtMs, arrivals: 0, duplicateAcks: 0 };
    this.state = 'gap';
    return this.#gap;
  }

  #onPacketInGap(gap: Gap, sequence: number, nowMs: number, mayGrow: boolean): void {
    if (sequence < gap.firstMissing) return;
    // No packet comes twice, so a count tells when every hole is filled: it was reordering.
    if (++gap.arrivals > this.#highest - gap.firstMissing) {
      this.#gap = undefined;
      this.state = gap.resumeState;
      this.#count(gap.arrivals, mayGrow);
      return;
    }
    // TCP would have sent nothing beyond its window, but for the two packets of limited transmit (RFC 3042).
    const sendable = this.#roundWindow + DUPLICATE_ACKS - 1;
    const wouldBeSent = sequence < gap.firstMissing + sendable;
    if (wouldBeSent && sequence === this.#highest && ++gap.duplicateAcks === DUPLICATE_ACKS) {
      this.#decrease(nowMs < gap.timeoutAtMs ? 'fast-recovery' : 'timeout', nowMs);
    } else if (gap.arrivals > sendable) {
      // The time-out stands for a window's worth of arrivals, and they have come sooner than was expected.
      this.#decrease('timeout', nowMs);
    }
  }

  #count(packets: number, mayGrow: boolean): void {
    for (let i = 0; i < packets; i++) {
      if (mayGrow) this.window += this.state === 'slow-start' ? 1 : 1 / this.#roundWindow;
      if (this.window >= this.threshold) this.state = 'congestion-avoidance';
      if (++this.#roundArrivals < this.#roundWindow) continue;
      this.#listener.onRound(this.#roundWindow, this.#timing.rttMs);
      this.#roundArrivals -= this.#roundWindow;
      this.#roundWindow = this.window;
      this.#backoff = 1;
    }
  }

  #decrease(state: 'fast-recovery' | 'timeout', nowMs: number): void {
    const { rttMs, rttDeviationMs } = this.#timing;
    this.#gap = undefined;
    this.state = state;
    this.#resumeAtMs = nowMs + rttMs;
    this.threshold = Math.max(this.window / 2, 2);
    if (state === 'timeout') {
      const rtoMs = rttMs + Math.max(4 * rttDeviationMs, MIN_TIMEOUT_MS);
      this.#listener.onRound(this.window, rtoMs * this.#backoff);
      this.#backoff = Math.min(2 * this.#backoff, MAX_BACKOFF);
      this.resize(1);
    } else {
      this.resize(this.window / 2);
      this.#listener.onRound(this.window, rttMs);
    }
    this.#listener.onDecrease();
  }
}
