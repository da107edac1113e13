import { mean, sum } from '@paceline/core';
import type { VideoResult } from '../result.js';
import { Histogram } from './histogram.js';
import { Screen, type ScreenTotals } from './screen.js';
import { Moments, ratio, withoutUndefined } from './statistics.js';

/** What one video source reports to: its viewer's screen, and its encoder's settings. */
export class VideoProbe {
  readonly screen: Screen;
  /** What the encoder was told, sampled at each frame. */
  readonly bitrates = new Moments();
  bitrate: number | undefined;
  skippedFrames = 0;
  keyFrames = 0;
  changes = 0;
  readonly #fromMs: number;

  constructor(totals: ScreenTotals, fromMs: number, intervalMs: number) {
    this.screen = new Screen(totals, fromMs, intervalMs);
    this.#fromMs = fromMs;
  }

  onEncoded(capturedAtMs: number, bitrate: number, isKey: boolean): void {
    const isChange = bitrate !== (this.bitrate ?? bitrate);
    this.bitrate = bitrate;
    if (isKey) this.screen.onKeyFrame(capturedAtMs);
    if (capturedAtMs < this.#fromMs) return;
    this.bitrates.add(bitrate);
    if (isKey) this.keyFrames++;
    if (isChange) this.changes++;
  }

  onSkipped(capturedAtMs: number): void {
    if (capturedAtMs < this.#fromMs) return;
    this.bitrates.add(this.bitrate);
    this.skippedFrames++;
  }
}

/** Sums up a flow's video sources between `fromMs` and `toMs`. */
export class VideoMeter {
  readonly #fromMs: number;
  readonly #toMs: number;
  readonly #probes: VideoProbe[] = [];
  readonly #totals: ScreenTotals = {
    delays: new Histogram(),
    keyFrameDelays: new Histogram(),
    frozenMs: 0,
    watchedMs: 0,
  };

  constructor(fromMs: number, toMs: number) {
    this.#fromMs = fromMs;
    this.#toMs = toMs;
  }

  /** What the encoders are told now, together. Undefined before the first frame. */
  get encoderBitrate(): number | undefined {
    const bitrates = this.#probes.flatMap(({ bitrate }) => bitrate ?? []);
    return bitrates.length > 0 ? sum(bitrates) : undefined;
  }

  addSource(intervalMs: number): VideoProbe {
    const probe = new VideoProbe(this.#totals, this.#fromMs, intervalMs);
    this.#probes.push(probe);
    return probe;
  }

  result(): VideoResult {
    const probes = this.#probes;
    for (const { screen } of probes) screen.close(this.#toMs);
    const { delays, keyFrameDelays, frozenMs, watchedMs } = this.#totals;
    const covs = probes.flatMap(({ bitrates }) => bitrates.cov ?? []);
    return withoutUndefined({
      frozenShare: ratio(frozenMs, watchedMs),
      screenDelayMs: delays.count > 0 ? delays.summary() : undefined,
      keyFrameDelayMs: keyFrameDelays.count > 0 ? keyFrameDelays.summary() : undefined,
      skippedFrames: sum(probes.map(({ skippedFrames }) => skippedFrames)),
      keyFrames: sum(probes.map(({ keyFrames }) => keyFrames)),
      encoderBitrate: sum(probes.map(({ bitrates }) => bitrates.mean ?? 0)),
      encoderCov: covs.length > 0 ? mean(covs) : undefined,
      encoderChanges: sum(probes.map(({ changes }) => changes)),
    });
  }
}
