import { FRAME_MS } from './message.js';

export interface SoundEncoderListener {
  onFrame(data: Uint8Array, timestampMs: number): void;
  /** It encodes nothing more. */
  onFailure(cause: unknown): void;
}

/** Opus puts sound out this much later than it takes it in (RFC 7845 §4.2). */
const LOOKAHEAD_MS = 6.5;

/** An Opus encoder of one format and rate. Browsers stamp its output by counting, so this keeps the source's times. */
export class SoundEncoder {
  readonly #format: Pick<AudioEncoderConfig, 'sampleRate' | 'numberOfChannels' | 'bitrate'>;
  readonly #encoder: AudioEncoder;
  /** Of each input that is not yet wholly out: where it begins among all the input, and its timestamp. */
  readonly #inputs: { positionMs: number; timestampMs: number }[] = [];
  #inputMs = 0;
  #outputMs = 0;

  constructor({ sampleRate, numberOfChannels }: AudioData, bitrate: number, listener: SoundEncoderListener) {
    this.#format = { sampleRate, numberOfChannels, bitrate };
    this.#encoder = new AudioEncoder({
      output: (chunk: EncodedAudioChunk): void => {
        const data = new Uint8Array(chunk.byteLength);
        chunk.copyTo(data);
        listener.onFrame(data, this.#stampNext());
      },
      error: listener.onFailure,
    });
    this.#encoder.configure({ codec: 'opus', ...this.#format, opus: { frameDuration: 1000 * FRAME_MS } });
  }

  /** Input that has not come out. */
  get backlogMs(): number {
    return this.#inputMs - this.#outputMs;
  }

  takes({ sampleRate, numberOfChannels }: AudioData, bitrate: number): boolean {
    const format = this.#format;
    return (
      sampleRate === format.sampleRate && numberOfChannels === format.numberOfChannels && bitrate === format.bitrate
    );
  }

  encode(data: AudioData): void {
    this.#inputs.push({ positionMs: this.#inputMs, timestampMs: data.timestamp / 1000 });
    this.#inputMs += (1000 * data.numberOfFrames) / data.sampleRate;
    this.#encoder.encode(data);
  }

  close(): void {
    if (this.#encoder.state !== 'closed') this.#encoder.close();
  }

  #stampNext(): number {
    const inputs = this.#inputs;
    const positionMs = this.#outputMs;
    this.#outputMs += FRAME_MS;
    while ((inputs[1]?.positionMs ?? Infinity) < positionMs + FRAME_MS / 2) inputs.shift();
    const [input = { positionMs, timestampMs: 0 }] = inputs;
    return input.timestampMs + positionMs - input.positionMs - LOOKAHEAD_MS;
  }
}
