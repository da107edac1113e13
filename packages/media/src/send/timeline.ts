import { clamp } from '@paceline/core';
import { spendsByTimestamps } from './timestamp-trial.js';

/** libvpx takes a frame rate under 0.1 for 30. */
const MAX_GAP_US = 8e6;
const MAX_FIRST_GAP_US = 1e6;
const MIN_GAP_US = 1000;
/** An encoder's reserve and its first key frame go with the rate that it is configured with, so that is kept low. */
const BASE_BITRATE_PER_PIXEL = 0.3;
const MIN_BASE_BITRATE = 20_000;

export type Rates = Required<Pick<VideoEncoderConfig, 'bitrate' | 'framerate'>>;
type Config = VideoEncoderConfig & Rates;

const sizeOf = ({ width, height }: VideoEncoderConfig): string => `${width}x${height}`;

/**
 * Made-up timestamps that set the rate of an encoder which spends by them: frames that seem twice as far apart get twice
 * the bits. That takes no `configure`, and so no key frame. A frame that is skipped leaves no bits to the next, either.
 */
export class Timeline {
  /** By size, since a browser may use other code for another. */
  readonly #verdicts: Map<string, boolean> = new Map();
  /** Some size has passed its trial. From then on every timestamp is made up, so that none runs backwards. */
  #isMadeUp = false;
  #config: Config | undefined;
  /** What the encoder was configured with, if the timestamps are to do the rest. */
  #baseBitrate: number | undefined;
  #gapUs = 0;
  #timestampUs = 0;

  get setsRate(): boolean {
    return (this.#config && this.#verdicts.get(sizeOf(this.#config))) ?? this.#isMadeUp;
  }

  /** The encoder was configured for a size that has since failed its trial. */
  get isMistaken(): boolean {
    return this.#baseBitrate !== undefined && !this.setsRate;
  }

  /** Gives what to configure the encoder with, for it to make what `config` asks. */
  start(config: Config): Config {
    const { width, height, bitrate, framerate } = config;
    this.#config = config;
    this.#gapUs = 1e6 / framerate;
    this.#baseBitrate = undefined;
    if (!this.setsRate) return config;
    const leastBitrate = Math.max(BASE_BITRATE_PER_PIXEL * width * height, MIN_BASE_BITRATE);
    this.#baseBitrate = Math.round(Math.max(leastBitrate, (1e6 * bitrate) / (framerate * MAX_FIRST_GAP_US)));
    this.stretchTo(config);
    return { ...config, bitrate: this.#baseBitrate };
  }

  /** Finds out, once for each size, whether the encoder spends by timestamps. */
  async tryOut(): Promise<void> {
    const config = this.#config;
    if (!config || this.#verdicts.has(sizeOf(config))) return;
    this.#verdicts.set(sizeOf(config), this.#isMadeUp);
    const hasPassed = await spendsByTimestamps(config);
    this.#verdicts.set(sizeOf(config), hasPassed);
    this.#isMadeUp ||= hasPassed;
  }

  /** False if the encoder must be configured instead. */
  stretchTo({ bitrate, framerate }: Rates): boolean {
    if (!this.#baseBitrate || !this.setsRate) return false;
    const gapUs = (1e6 * bitrate) / (framerate * this.#baseBitrate);
    this.#gapUs = clamp(gapUs, MIN_GAP_US, MAX_GAP_US);
    return gapUs <= MAX_GAP_US;
  }

  /** The timestamp to give the next frame that is encoded. */
  next(capturedUs: number): number {
    this.#timestampUs = this.#isMadeUp ? Math.round(this.#timestampUs + this.#gapUs) : capturedUs;
    return this.#timestampUs;
  }
}
