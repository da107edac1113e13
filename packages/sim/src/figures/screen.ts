import type { Histogram } from './histogram.js';

/** A gap between pictures is a freeze past both of these, as in the W3C's statistics for WebRTC (`freezeCount`). */
const FREEZE_INTERVALS = 3;
const FREEZE_EXTRA_MS = 150;

/** What the screens of one flow add up. */
export interface ScreenTotals {
  /** Capture to screen: of all frames, and of key frames. */
  readonly delays: Histogram;
  readonly keyFrameDelays: Histogram;
  frozenMs: number;
  watchedMs: number;
}

interface Capture {
  readonly atMs: number;
  /** How long the source had paused, in all, by then. */
  readonly pausedMs: number;
  isKey: boolean;
}

/**
 * What the viewer of one source sees from `fromMs` on. A captured moment is on screen once its own frame or a later one
 * is, so frames that are skipped or lost count too. Time in which the source pauses is left out.
 */
export class Screen {
  readonly #totals: ScreenTotals;
  readonly #fromMs: number;
  readonly #freezeMs: number;
  /** Newer than the picture, oldest first. */
  #unseen: Capture[] = [];
  /** When the picture last changed; before the first, when the viewer began to wait for it. */
  #shown: { atMs: number; pausedMs: number } | undefined;
  #pausedMs = 0;

  constructor(totals: ScreenTotals, fromMs: number, intervalMs: number) {
    this.#totals = totals;
    this.#fromMs = fromMs;
    this.#freezeMs = Math.max(FREEZE_INTERVALS * intervalMs, intervalMs + FREEZE_EXTRA_MS);
  }

  onCaptured(atMs: number): void {
    this.#shown ??= { atMs, pausedMs: this.#pausedMs };
    this.#unseen.push({ atMs, pausedMs: this.#pausedMs, isKey: false });
  }

  onKeyFrame(capturedAtMs: number): void {
    const capture = this.#unseen.findLast(({ atMs }) => atMs === capturedAtMs);
    if (capture) capture.isKey = true;
  }

  onPaused(durationMs: number): void {
    this.#pausedMs += durationMs;
  }

  /** A frame can be shown. One that is older than the picture changes nothing. */
  onShown(capturedAtMs: number, nowMs: number): void {
    const newer = this.#unseen.findIndex(({ atMs }) => atMs > capturedAtMs);
    const seen = this.#unseen.splice(0, newer < 0 ? Infinity : newer);
    const newest = seen.at(-1);
    if (!newest) return;
    for (const capture of seen) this.#countDelay(capture, nowMs, newest.pausedMs);
    this.#countGap(nowMs, newest.pausedMs);
  }

  /** The run is over. Frames that have waited longer than a freeze count with the time that they have waited. */
  close(nowMs: number): void {
    if (this.#unseen.length === 0) return;
    for (const capture of this.#unseen) {
      if (nowMs - capture.atMs > this.#freezeMs) this.#countDelay(capture, nowMs, this.#pausedMs);
    }
    this.#unseen = [];
    this.#countGap(nowMs, this.#pausedMs);
  }

  #countDelay(capture: Capture, nowMs: number, pausedMs: number): void {
    if (capture.atMs < this.#fromMs) return;
    const delayMs = Math.max(0, nowMs - capture.atMs - (pausedMs - capture.pausedMs));
    this.#totals.delays.add(delayMs);
    if (capture.isKey) this.#totals.keyFrameDelays.add(delayMs);
  }

  #countGap(nowMs: number, pausedMs: number): void {
    const shown = this.#shown ?? { atMs: nowMs, pausedMs };
    this.#shown = { atMs: nowMs, pausedMs };
    const gapMs = nowMs - shown.atMs - (pausedMs - shown.pausedMs);
    const measuredMs = Math.max(0, Math.min(gapMs, nowMs - this.#fromMs));
    this.#totals.watchedMs += measuredMs;
    if (gapMs > this.#freezeMs) this.#totals.frozenMs += measuredMs;
  }
}
