import type { GroupDelta } from './inter-arrival.js';

const WINDOW_GROUPS = 20;
const SMOOTHING = 0.9;
/** The slope is scaled to the threshold's range by a gain, times the number of groups seen up to a limit. */
const GAIN = 4;
const MAX_GAIN_GROUPS = 60;

interface Point {
  readonly atMs: number;
  readonly delayMs: number;
}

/** In place of the Kalman filter of §5.3: the least-squares slope of the smoothed delay over the last 20 groups. */
export class Trendline {
  /** m(i). 0 until the window is full. */
  trendMs = 0;
  readonly #points: Point[] = [];
  #groups = 0;
  #accumulatedMs = 0;
  #smoothedMs = 0;

  add({ delayVariationMs, arrivedAtMs }: GroupDelta): void {
    this.#groups = Math.min(this.#groups + 1, MAX_GAIN_GROUPS);
    this.#accumulatedMs += delayVariationMs;
    this.#smoothedMs += (1 - SMOOTHING) * (this.#accumulatedMs - this.#smoothedMs);
    const points = this.#points;
    if (points.push({ atMs: arrivedAtMs, delayMs: this.#smoothedMs }) > WINDOW_GROUPS) points.shift();
    if (points.length < WINDOW_GROUPS) return;

    const meanAtMs = points.reduce((sum, { atMs }) => sum + atMs, 0) / WINDOW_GROUPS;
    let covariance = 0;
    let variance = 0;
    for (const { atMs, delayMs } of points) {
      covariance += (atMs - meanAtMs) * (delayMs - this.#smoothedMs);
      variance += (atMs - meanAtMs) ** 2;
    }
    if (variance > 0) this.trendMs = (covariance / variance) * GAIN * this.#groups;
  }
}
