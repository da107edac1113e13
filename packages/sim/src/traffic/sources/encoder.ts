import { clamp } from '@paceline/core';
import type { AudioSpec, VideoSpec } from '../../input/source-spec.js';
import { toBitrate, toMs, toShare } from '../../input/units.js';
import { laplace, type Random } from '../../random.js';

export interface Encoder {
  /** The size of the frame captured now. `demandBitrate` is the most that the content needs. */
  encode(nowMs: number, targetBitrate: number, demandBitrate: number): number;
  /** The time until the next frame. */
  nextIntervalMs(): number;
  /** Of the frame encoded last. */
  readonly wasKeyFrame: boolean;
}

export const frameIntervalMs = ({ fps = 30 }: Pick<VideoSpec, 'fps'>): number => 1000 / fps;

/** RFC 8867, 4.3. */
export const audioBitrate = ({ bitrate = '20kbps' }: AudioSpec): number => toBitrate(bitrate);

export function createAudioEncoder(spec: AudioSpec): Encoder {
  const bitrate = audioBitrate(spec);
  const intervalMs = toMs(spec.interval ?? '20ms');
  return {
    encode: (_nowMs: number, _targetBitrate: number, demandBitrate: number): number =>
      (Math.min(bitrate, demandBitrate) * intervalMs) / 8000,
    nextIntervalMs: (): number => intervalMs,
    wasKeyFrame: false,
  };
}

/** RFC 8593, 5.2's K_d: a key frame and the frames that pay for it. */
const BURST_FRAMES = 8;
/** No frame shrinks below this share of the mean; a large key frame takes longer to pay for. */
const SMALLEST_SHARE = 0.25;
/** Cut off on both sides, so that the noise keeps a mean of 0. */
const MAX_NOISE = 0.9;

/** The statistical model of RFC 8593, 5. Its mean rate is the target that it has been told of. */
export class VideoEncoder implements Encoder {
  wasKeyFrame = false;
  readonly #random: Random;
  readonly #intervalMs: number;
  readonly #fixedBitrate: number | undefined;
  readonly #lagMs: number;
  readonly #holdMs: number;
  readonly #keyIntervalMs: number;
  readonly #keyRatio: number;
  readonly #sizeNoise: number;
  readonly #intervalNoise: number;
  /** Targets on their way to the encoder, oldest first. */
  readonly #requests: { dueAtMs: number; bitrate: number }[] = [];
  #requestedBitrate: number | undefined;
  #bitrate = 0;
  #changedAtMs = -Infinity;
  #keyDueAtMs = -Infinity;
  /** What key frames took beyond their share, in mean frames. */
  #debtFrames = 0;

  constructor(spec: Omit<VideoSpec, 'type'>, random: Random) {
    this.#random = random;
    this.#intervalMs = frameIntervalMs(spec);
    this.#fixedBitrate = spec.bitrate === undefined ? undefined : toBitrate(spec.bitrate);
    this.#lagMs = toMs(spec.lag ?? '100ms');
    this.#holdMs = toMs(spec.hold ?? '0ms');
    this.#keyIntervalMs = spec.keyFrameInterval === undefined ? Infinity : toMs(spec.keyFrameInterval);
    this.#keyRatio = spec.keyFrameRatio ?? 4;
    this.#sizeNoise = toShare(spec.sizeNoise ?? 0.15);
    this.#intervalNoise = toShare(spec.intervalNoise ?? 0.15);
  }

  encode(nowMs: number, targetBitrate: number, demandBitrate: number): number {
    this.#follow(nowMs, this.#fixedBitrate ?? targetBitrate);
    if (demandBitrate === 0) return 0;
    const meanBytes = (Math.min(this.#bitrate, demandBitrate) * this.#intervalMs) / 8000;
    return meanBytes * this.#nextShare(nowMs) * this.#noise(this.#sizeNoise);
  }

  nextIntervalMs(): number {
    return this.#intervalMs * this.#noise(this.#intervalNoise);
  }

  /** Makes the next frame a key frame. What was owed for earlier ones is forgotten, as by a codec's rate control. */
  orderKeyFrame(): void {
    this.#keyDueAtMs = -Infinity;
    this.#debtFrames = 0;
  }

  /** Starts afresh: the next frame is a key frame, and takes its rate with no lag. */
  restart(): void {
    this.orderKeyFrame();
    this.#requests.length = 0;
    this.#requestedBitrate = undefined;
    this.#changedAtMs = -Infinity;
  }

  #follow(nowMs: number, bitrate: number): void {
    const requests = this.#requests;
    this.#requestedBitrate ??= bitrate;
    requests.push({ dueAtMs: nowMs + this.#lagMs, bitrate });
    while (requests[0] && requests[0].dueAtMs <= nowMs) this.#requestedBitrate = requests.shift()?.bitrate ?? bitrate;
    // 5.1: after a change it ignores requests for a while.
    if (this.#requestedBitrate === this.#bitrate || nowMs < this.#changedAtMs + this.#holdMs) return;
    this.#bitrate = this.#requestedBitrate;
    this.#changedAtMs = nowMs;
  }

  #nextShare(nowMs: number): number {
    this.wasKeyFrame = nowMs >= this.#keyDueAtMs;
    if (this.wasKeyFrame) {
      this.#keyDueAtMs = nowMs + this.#keyIntervalMs;
      this.#debtFrames += this.#keyRatio - 1;
      return this.#keyRatio;
    }
    const repaid = Math.min(this.#debtFrames, (this.#keyRatio - 1) / (BURST_FRAMES - 1), 1 - SMALLEST_SHARE);
    this.#debtFrames -= repaid;
    return 1 - repaid;
  }

  #noise(scale: number): number {
    return 1 + clamp(laplace(this.#random, scale), -MAX_NOISE, MAX_NOISE);
  }
}
