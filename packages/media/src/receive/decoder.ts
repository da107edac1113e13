import { explain } from '../endpoint.js';
import type { Frame } from '../wire/message.js';

/** Beyond these, frames wait in the frame buffer, which has limits. */
const MAX_DECODING_FRAMES = 4;

export interface DecoderOptions {
  readonly maxPixels: number;
  readonly hardwareAcceleration: HardwareAcceleration;
  onFrame(frame: VideoFrame): void;
  /** It has room again. */
  onReady(): void;
  /** The next frame must be a key frame. */
  onFailure(error: Error): void;
}

/** A `VideoDecoder` that configures itself from key frames, and that starts again after a failure. */
export class Decoder {
  readonly #options: DecoderOptions;
  #decoder: VideoDecoder | undefined;
  #config: VideoDecoderConfig | undefined;

  constructor(options: DecoderOptions) {
    this.#options = options;
  }

  get isBusy(): boolean {
    return (this.#decoder?.decodeQueueSize ?? 0) >= MAX_DECODING_FRAMES;
  }

  decode(frame: Frame): void {
    try {
      if (frame.type === 'key') this.#configure(frame.config);
      this.#decoder?.decode(
        new EncodedVideoChunk({ type: frame.type, timestamp: frame.timestampUs, data: frame.data }),
      );
    } catch (cause) {
      this.#fail(cause);
    }
  }

  close(): void {
    if (this.#decoder?.state !== 'closed') this.#decoder?.close();
    this.#decoder = undefined;
  }

  #configure(config: VideoDecoderConfig): void {
    if (this.#decoder && JSON.stringify(config) === JSON.stringify(this.#config)) return;
    this.#config = config;
    const { hardwareAcceleration, onReady } = this.#options;
    const refusal = this.#refuse(config.codedWidth ?? 0, config.codedHeight ?? 0);
    if (refusal) throw refusal;
    this.#decoder ??= new VideoDecoder({
      output: (frame: VideoFrame): void => this.#onOutput(frame),
      error: (cause: DOMException): void => this.#fail(cause),
    });
    this.#decoder.ondequeue = onReady;
    this.#decoder.configure({ ...config, hardwareAcceleration, optimizeForLatency: true });
  }

  /** The bitstream has a size of its own, whatever the configuration says. */
  #onOutput(frame: VideoFrame): void {
    const refusal = this.#refuse(frame.visibleRect?.width ?? 0, frame.visibleRect?.height ?? 0);
    if (refusal) {
      frame.close();
      this.#fail(refusal);
    } else this.#options.onFrame(frame);
  }

  #refuse(width: number, height: number): Error | undefined {
    const { maxPixels } = this.#options;
    if (width * height <= maxPixels) return undefined;
    return new RangeError(`${width}x${height} is more than maxPixels, ${maxPixels}`);
  }

  #fail(cause: unknown): void {
    this.close();
    this.#options.onFailure(explain(`Cannot decode ${JSON.stringify(this.#config?.codec)}`, cause));
  }
}
