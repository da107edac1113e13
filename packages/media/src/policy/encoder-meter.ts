import { clamp } from '@paceline/core';

const START_INTERVAL_MS = 1000 / 30;
const INTERVAL_MEMORY_FRAMES = 30;
const OVERSHOOT_MEMORY_FRAMES = 60;
const MAX_OVERSHOOT = 2.5;
/** So many frames in a row that overshoot by more are no passing scene. */
const FLOOR_FRAMES = 6;
/** One large frame, or one pause of the source, counts as no more than this many ordinary ones. */
const OUTLIER_FACTOR = 3;
/** A frame this much larger than usual, this soon after a new setting, is the price of that setting. */
const KEY_FRAME_FACTOR = 2.5;
const PIPELINE_FRAMES = 3;
/** Three such prices in a row make a habit, and one cheap change ends it. */
const PRICE_WEIGHT = 0.3;
const COSTLY_SHARE = 0.6;

/** What a source and its encoder really do: their frame rate, their overshoot and the price of a new setting. */
export class EncoderMeter {
  intervalMs: number = START_INTERVAL_MS;
  #capturedAtMs: number | undefined;
  #lastGapMs = 0;
  /** Those that may have piled up in the last pause, and have yet to come. */
  #owedFrames = 0;
  /** Bytes produced for each byte asked for. */
  #yield = 1;
  #oversizeFrames = 0;
  #framesToWatch = 0;
  #costlyShare = 0;

  get overshoot(): number {
    return clamp(this.#yield, 1, MAX_OVERSHOOT);
  }

  /** It overshoots by more than it can be told less, so it has most likely reached the least that its size allows. */
  get isAtFloor(): boolean {
    return this.#oversizeFrames >= FLOOR_FRAMES;
  }

  get isChangeCostly(): boolean {
    return this.#costlyShare > COSTLY_SHARE;
  }

  /** Gives the time since the last capture. */
  onCapture(nowMs: number): number {
    const sinceMs = nowMs - (this.#capturedAtMs ?? nowMs - this.intervalMs);
    const elapsedMs = clamp(sinceMs, 0, OUTLIER_FACTOR * this.intervalMs);
    this.#capturedAtMs = nowMs;
    this.#lastGapMs = sinceMs;
    if (!this.#hasPiledUp(sinceMs))
      this.intervalMs = clamp(this.intervalMs + (elapsedMs - this.intervalMs) / INTERVAL_MEMORY_FRAMES, 1, 1000);
    return elapsedMs;
  }

  /** The yield ages here and not on output, so that a frame which the encoder drops counts as no bytes. */
  onSubmitted(isChanged: boolean): void {
    this.#yield -= this.#yield / OVERSHOOT_MEMORY_FRAMES;
    if (!isChanged) return;
    if (this.#framesToWatch > 0) this.#judgeChange(false);
    this.#framesToWatch = PIPELINE_FRAMES;
  }

  /** A key frame is no fault of the encoder's rate control, so it counts as an ordinary one. */
  onEncoded(bytes: number, askedBitrate: number, isKeyFrame: boolean): void {
    const ratio = (8000 * bytes) / (askedBitrate * this.intervalMs);
    const isPrice = this.#framesToWatch > 0 && ratio > KEY_FRAME_FACTOR * this.overshoot;
    if (isPrice || this.#framesToWatch-- === 1) this.#judgeChange(isPrice);
    this.#oversizeFrames = this.#isOversize(ratio) && !isKeyFrame ? this.#oversizeFrames + 1 : 0;
    this.#yield += (isKeyFrame || isPrice ? this.overshoot : Math.min(ratio, OUTLIER_FACTOR)) / OVERSHOOT_MEMORY_FRAMES;
  }

  /** Allows for a source that has just slowed, and for the usual overshoot while the encoder can still be told less. */
  #isOversize(ratio: number): boolean {
    const usualRatio = this.#yield > MAX_OVERSHOOT ? 1 : this.overshoot;
    return ratio > MAX_OVERSHOOT * usualRatio * Math.max(this.#lastGapMs / this.intervalMs, 1);
  }

  /** Frames that waited for a stalled thread come all at once, and say nothing of the source's rate. */
  #hasPiledUp(sinceMs: number): boolean {
    const frames = sinceMs / this.intervalMs;
    const hasPiledUp = this.#owedFrames > 0 && frames < 1 / OUTLIER_FACTOR;
    if (hasPiledUp) this.#owedFrames--;
    else this.#owedFrames = frames > OUTLIER_FACTOR ? frames : 0;
    return hasPiledUp;
  }

  #judgeChange(wasCostly: boolean): void {
    this.#framesToWatch = 0;
    this.#costlyShare += PRICE_WEIGHT * (Number(wasCostly) - this.#costlyShare);
  }
}
