import type { PathState } from '@paceline/core';
import { WindowedMin } from '../shared/windowed.js';

/** The window holds the round trip and this much queue, at the estimate. */
const QUEUE_MS = 350;
const RTT_WINDOW_MS = 1600;
const MIN_WINDOW_BYTES = 3000;
const STEP_MS = 25;
const OVERFULL = 1.5;
const EMPTY = 0.1;
const MIN_SHARE = 0.01;

/** Congestion-window pushback: while too much is in flight, the target falls, with or without feedback. */
export class Pushback {
  /** Of the estimate. */
  share = 1;
  /** When the next step is due. Undefined if it would change nothing. */
  stepAtMs: number | undefined;
  readonly #rttMs = new WindowedMin(RTT_WINDOW_MS);
  #windowBytes: number;

  constructor(startBitrate: number, path: PathState) {
    this.#windowBytes = windowFor(startBitrate, path.smoothedRttMs);
  }

  /** Not in libwebrtc, whose sources all follow the target: sending stops where the pushback is at its hardest. */
  get limitBytes(): number {
    return OVERFULL * this.#windowBytes;
  }

  onFeedback(estimateBitrate: number, path: PathState): void {
    this.#rttMs.add(path.latestRttMs, path.nowMs);
    this.#windowBytes = (this.#windowBytes + windowFor(estimateBitrate, this.#rttMs.value)) / 2;
    this.schedule(path);
  }

  step(path: PathState): void {
    const fill = path.bytesInFlight / this.#windowBytes;
    const factor = fill >= OVERFULL ? 0.9 : fill > 1 ? 0.95 : 1.05;
    this.share = fill < EMPTY ? 1 : Math.min(this.share * factor, 1);
    this.stepAtMs = undefined;
    this.schedule(path);
  }

  schedule({ bytesInFlight, nowMs }: PathState): void {
    const isMoving = bytesInFlight > this.#windowBytes ? this.share > MIN_SHARE : this.share < 1;
    if (isMoving) this.stepAtMs ??= nowMs + STEP_MS;
  }
}

const windowFor = (bitrate: number, rttMs: number): number =>
  Math.max((bitrate * (rttMs + QUEUE_MS)) / 8000, MIN_WINDOW_BYTES);
