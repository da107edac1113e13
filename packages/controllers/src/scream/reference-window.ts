import { clamp, type PathState } from '@paceline/core';
import { WindowedMax } from '../shared/windowed.js';

// §4.2.2.
const MIN_REF_WND_BYTES = 3000;
const BETA_LOSS = 0.7;
const POST_CONGESTION_DELAY_RTTS = 100;
const MUL_INCREASE_FACTOR = 0.02;
export const VIRTUAL_RTT_MS = 25;
const INFLECTION_HOLD_RTTS = 10;

/** ref_wnd (§4.2.2): the bytes in flight that the path is taken to hold. */
export class ReferenceWindow {
  bytes = MIN_REF_WND_BYTES;
  readonly #path: PathState;
  /** ref_wnd_i: the window at which congestion last began. */
  #inflectionBytes = 1;
  #inflectionAtMs = -Infinity;
  #reducedAtMs = -Infinity;
  #lossAtMs = -Infinity;
  readonly #peakBytes = new WindowedMax(0);

  constructor(path: PathState) {
    this.#path = path;
  }

  /** ref_wnd_ratio. */
  get packetRatio(): number {
    return Math.min(this.#path.maxPacketBytes / this.bytes, 1);
  }

  /** To the window that carries this rate. */
  setBitrate(bitrate: number): void {
    this.bytes = Math.max((bitrate * this.#path.smoothedRttMs) / 8000, MIN_REF_WND_BYTES);
  }

  /** §4.2.2.1, at most once a round trip (§4.2.1). */
  onLoss(): void {
    const { nowMs, smoothedRttMs } = this.#path;
    if (nowMs - this.#lossAtMs < smoothedRttMs) return;
    this.#lossAtMs = nowMs;
    this.#reduce(1 - BETA_LOSS);
  }

  /** §4.2.2.1. `alpha` is l4s_alpha_v: the share of packets that an L4S queue this long would have marked. */
  onDelay(alpha: number): void {
    const { nowMs, smoothedRttMs } = this.#path;
    if (nowMs - this.#reducedAtMs < Math.min(VIRTUAL_RTT_MS, smoothedRttMs)) return;
    // Not in the draft: reductions come to at most a half in two round trips, one to take effect and one to be seen.
    this.#peakBytes.windowMs = 2 * smoothedRttMs;
    this.#peakBytes.add(this.bytes, nowMs);
    this.#reduce(clamp(1 - this.#peakBytes.value / 2 / this.bytes, 0, (alpha / 2) * this.#smallWindowScale()));
  }

  /** §4.2.2.2: about a packet each round trip, and up to 2% once congestion is long past. */
  increase(ackedBytes: number, delayScale: number, maxAllowedBytes: number): void {
    const { nowMs, smoothedRttMs } = this.#path;
    // scl: growth slows near the window that last met congestion.
    const inflectionScale = clamp((8 * (this.bytes / this.#inflectionBytes - 1)) ** 2, 0.1, 1);
    const cautiousMs = POST_CONGESTION_DELAY_RTTS * Math.max(VIRTUAL_RTT_MS, smoothedRttMs);
    const postCongestionScale = Math.min((nowMs - this.#reducedAtMs) / cautiousMs, 1);
    const incrementBytes =
      ackedBytes *
      this.packetRatio *
      Math.min(smoothedRttMs / VIRTUAL_RTT_MS, 1) ** 2 *
      Math.max(inflectionScale, 0.25) *
      this.#smallWindowScale() *
      delayScale *
      (1 + (MUL_INCREASE_FACTOR / this.packetRatio) * postCongestionScale * inflectionScale);
    if (this.bytes + incrementBytes <= maxAllowedBytes) this.bytes += incrementBytes;
  }

  #reduce(backoff: number): void {
    const { nowMs, smoothedRttMs } = this.#path;
    if (nowMs - this.#inflectionAtMs > INFLECTION_HOLD_RTTS * smoothedRttMs) {
      this.#inflectionBytes = this.bytes;
      this.#inflectionAtMs = nowMs;
    }
    this.bytes = Math.max(this.bytes * (1 - backoff), MIN_REF_WND_BYTES);
    this.#reducedAtMs = nowMs;
  }

  /** A window of a few packets moves more gently either way. */
  #smallWindowScale(): number {
    return Math.max(1 - this.packetRatio, 0.5);
  }
}
