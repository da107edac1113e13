import type { FrameResult } from '../result.js';
import { Histogram } from './histogram.js';
import { bitrateOf, ratio } from './statistics.js';

/** Counts the frames that are captured after `fromMs`, and whose deadline is before `toMs`. */
export class FrameMeter {
  readonly #fromMs: number;
  readonly #toMs: number;
  readonly #delays = new Histogram();
  #captured = 0;
  #onTime = 0;
  #onTimeBytes = 0;
  #countedMs = 0;
  #longestMs: number | undefined;

  constructor(fromMs: number, toMs: number) {
    this.#fromMs = fromMs;
    this.#toMs = toMs;
  }

  onCaptured(atMs: number, deadlineMs: number): void {
    if (!this.#counts(atMs, deadlineMs)) return;
    this.#captured++;
    this.#countedMs = Math.max(this.#countedMs, this.#toMs - deadlineMs - this.#fromMs);
  }

  onArrived(capturedAtMs: number, deadlineMs: number, delayMs: number, bytes: number): void {
    this.#longestMs = Math.max(this.#longestMs ?? 0, delayMs);
    if (!this.#counts(capturedAtMs, deadlineMs)) return;
    this.#delays.add(delayMs);
    if (delayMs > deadlineMs) return;
    this.#onTime++;
    this.#onTimeBytes += bytes;
  }

  /** The longest delay since the last call. */
  takeLongestMs(): number | undefined {
    const longestMs = this.#longestMs;
    this.#longestMs = undefined;
    return longestMs;
  }

  result(): FrameResult {
    return {
      captured: this.#captured,
      delivered: this.#delays.count,
      onTime: this.#onTime,
      onTimeShare: ratio(this.#onTime, this.#captured),
      onTimeBitrate: bitrateOf(this.#onTimeBytes, this.#countedMs),
      delayMs: this.#delays.summary(),
    };
  }

  #counts(capturedAtMs: number, deadlineMs: number): boolean {
    return capturedAtMs >= this.#fromMs && capturedAtMs + deadlineMs <= this.#toMs;
  }
}
