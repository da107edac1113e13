import type { Feedback, PathState } from '@paceline/core';
import { growthLimitBytes, MIN_WINDOW_PACKETS, sumBytes, type Usage, type WindowRule } from './ack-clock.js';
import { type SlowStart, type SlowStartOptions, slowStartIncrease } from './slow-start.js';

/** Congestion avoidance. Windows are in packets, and the methods return the new one. */
export interface Avoidance {
  grow(windowPackets: number, ackedPackets: number, nowMs: number, rttMs: number): number;
  shrink(windowPackets: number): number;
  /** The last `shrink` was for a loss that did not happen. */
  undo?(): void;
  /** A time-out followed the last `shrink`. */
  restart?(): void;
}

/** One reduction of the window, and what it takes to undo it. */
interface Reduction {
  readonly firstSequence: number;
  readonly windowBytes: number;
  readonly thresholdBytes: number;
  losses: number;
}

/** TCP's window: slow start, then congestion avoidance, reduced once for each flight with a loss (RFC 9002 §7). */
export class LossWindow implements WindowRule {
  windowBytes = 0;
  thresholdBytes: number;
  readonly #avoidance: Avoidance;
  readonly #slowStart: SlowStart;
  /** Packets before this one left before the last reduction: their fate moves the window no further. */
  #recoveryEnd: number;
  #reduction: Reduction | undefined;

  constructor(avoidance: Avoidance, options: Required<SlowStartOptions>, firstSequence: number) {
    this.#avoidance = avoidance;
    this.#slowStart = options.slowStart;
    this.thresholdBytes = options.slowStartThresholdBytes;
    this.#recoveryEnd = firstSequence;
  }

  get slowStarting(): boolean {
    return this.windowBytes < this.thresholdBytes;
  }

  start(windowBytes: number, running: boolean): void {
    this.windowBytes = windowBytes;
    if (running) this.thresholdBytes = windowBytes;
  }

  onFeedback({ acked, lost, recovered }: Feedback, path: PathState, usage: Usage): void {
    for (const { sequence } of recovered) this.#takeBack(sequence);
    for (const { sequence } of lost) {
      if (sequence >= this.#recoveryEnd) this.#reduce(path, usage);
      if (this.#reduction && sequence >= this.#reduction.firstSequence) this.#reduction.losses++;
    }
    if ((acked.at(-1)?.sequence ?? -1) >= this.#recoveryEnd) this.#grow(sumBytes(acked), path, usage);
  }

  onTimeout(path: PathState, usage: Usage): void {
    this.#reduce(path, usage);
    this.#reduction = undefined;
    this.#avoidance.restart?.();
    this.windowBytes = MIN_WINDOW_PACKETS * path.maxPacketBytes;
  }

  figures(): Record<string, number> {
    const known = Number.isFinite(this.thresholdBytes);
    return { windowBytes: this.windowBytes, thresholdBytes: known ? this.thresholdBytes : 0 };
  }

  #grow(ackedBytes: number, path: PathState, usage: Usage): void {
    const limitBytes = growthLimitBytes(this.windowBytes, usage);
    if (limitBytes === this.windowBytes) return;
    const size = path.maxPacketBytes;
    const window = this.windowBytes / size;
    if (this.slowStarting) {
      const increase = slowStartIncrease(this.#slowStart, ackedBytes / size, window, this.thresholdBytes / size);
      this.windowBytes = Math.min(this.windowBytes + increase * size, this.thresholdBytes, limitBytes);
    } else {
      const grown = this.#avoidance.grow(window, ackedBytes / size, path.nowMs, path.smoothedRttMs);
      this.windowBytes = Math.min(Math.max(grown, MIN_WINDOW_PACKETS) * size, limitBytes);
    }
  }

  #reduce(path: PathState, usage: Usage): void {
    const { windowBytes } = this;
    this.#reduction = {
      firstSequence: this.#recoveryEnd,
      windowBytes,
      thresholdBytes: this.thresholdBytes,
      losses: 0,
    };
    this.#recoveryEnd = path.nextSequence;
    // From what was in flight, or a source that leaves its window half empty would not slow down (RFC 5681 §3.1).
    const shrunk = this.#avoidance.shrink(Math.min(windowBytes, usage.peakBytes) / path.maxPacketBytes);
    this.windowBytes = Math.max(shrunk, MIN_WINDOW_PACKETS) * path.maxPacketBytes;
    this.thresholdBytes = this.windowBytes;
  }

  #takeBack(sequence: number): void {
    const reduction = this.#reduction;
    if (!reduction || sequence < reduction.firstSequence || --reduction.losses > 0) return;
    this.windowBytes = Math.max(this.windowBytes, reduction.windowBytes);
    this.thresholdBytes = reduction.thresholdBytes;
    this.#recoveryEnd = reduction.firstSequence;
    this.#reduction = undefined;
    this.#avoidance.undo?.();
  }
}
