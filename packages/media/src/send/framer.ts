import { type Frame, STREAM_IDS } from '../wire/message.js';

/** TypeScript's declarations lack `svc`. */
export type ChunkMetadata = EncodedVideoChunkMetadata & { svc?: { temporalLayerId?: number } };

/** Numbers an encoder's chunks, and works out which frame each depends on. */
export class Framer {
  readonly streamId: number = Math.floor(Math.random() * STREAM_IDS);
  #nextNumber = 0;
  /** An encoder gives it only when it changes, and every key frame needs it. */
  #config: VideoDecoderConfig | undefined;
  /** By temporal layer, since the last key frame. */
  #newestNumbers: number[] = [];

  frame(
    chunk: EncodedVideoChunk,
    metadata: ChunkMetadata | undefined,
    timestampUs: number,
  ): { frame: Frame; layer: number } {
    this.#config = metadata?.decoderConfig ?? this.#config;
    const data = new Uint8Array(chunk.byteLength);
    chunk.copyTo(data);
    const picture = { streamId: this.streamId, number: this.#nextNumber++, timestampUs, data };
    if (chunk.type === 'key') {
      if (!this.#config) throw new Error('the encoder gave no decoderConfig');
      this.#newestNumbers = [picture.number, picture.number, picture.number];
      return { frame: { type: 'key', ...picture, config: this.#config }, layer: 0 };
    }
    // The base layer builds on itself, and any other on the newest frame below it, as L1T2 and L1T3 are defined.
    const layer = metadata?.svc?.temporalLayerId ?? 0;
    const reference = Math.max(...this.#newestNumbers.slice(0, Math.max(layer, 1)));
    this.#newestNumbers[layer] = picture.number;
    return { frame: { type: 'delta', ...picture, reference }, layer };
  }
}
