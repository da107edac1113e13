import type { Clock } from '@paceline/core';
import { EncoderBacklog } from './encoder-backlog.js';
import type { ChunkMetadata } from './framer.js';
import type { Shape } from './shape.js';
import { type Rates, Timeline } from './timeline.js';

/** A frame that was given to the encoder. */
export interface Order {
  /** The one that the encoder was given, and the source's. */
  readonly timestampUs: number;
  readonly capturedUs: number;
  readonly atMs: number;
  readonly shape: Shape;
  readonly isKeyAsked: boolean;
  /** It is the first since `configure`. */
  readonly isAfterChange: boolean;
}

export interface EncoderListener {
  onChunk(chunk: EncodedVideoChunk, metadata: ChunkMetadata | undefined, order: Order | undefined): void;
  onFailure(cause: unknown): void;
}

type Settings = Omit<VideoEncoderConfig, 'codec'> & Rates;

/** Firefox's H.264 makes a key frame on some changes only, and a periodic key frame may meet a change by chance. */
const CHEAP_CHANGES_TO_TRUST = 3;

/**
 * libvpx and libaom keep 0.6 s of their rate in reserve, and after a cut they spend what is over: told to go from 2 to
 * 1.2 Mbit/s, Chromium's VP9 makes more than 2 for another 0.3 s. The reserve is capped at 1 s, so passing through this
 * share of the new rate leaves it just right. A cut to under half resets it anyway.
 */
const RESERVE_SHARE = 0.6;
/** A smaller cut is left to the encoder, since the reserve takes a second or so to fill again. */
const DEEP_CUT = 0.85;
const RESERVE_MEMORY_FRAMES = 30;
const HAS_RESERVE = /^(vp8|vp09|av01)/;

/** A slower encoder is about to give way to another codec or size, and a trial would take seconds from that one. */
const MAX_TRIAL_FRAME_MS = 40;

/** A `VideoEncoder` of one codec and one set of layers, and what it has shown of its ways. */
export class Encoder {
  readonly codec: string;
  readonly scalabilityMode: string | undefined;
  hasOutput = false;
  readonly backlog: EncoderBacklog<Order> = new EncoderBacklog();
  readonly #encoder: VideoEncoder;
  readonly #timeline: Timeline = new Timeline();
  /** It makes a key frame of its own accord when it is configured. Undefined until that has been tried. */
  #restartsOnChange: boolean | undefined;
  #bitrate = 0;
  /** The rate that the encoder's reserve is right for. */
  #reserveBitrate = 0;
  #isAfterChange = false;
  #cheapChanges: number = CHEAP_CHANGES_TO_TRUST;

  constructor(codec: string, scalabilityMode: string | undefined, clock: Clock, listener: EncoderListener) {
    this.codec = codec;
    this.scalabilityMode = scalabilityMode;
    this.#encoder = new VideoEncoder({
      output: (chunk: EncodedVideoChunk, metadata?: ChunkMetadata): void => {
        const order = this.backlog.onOutput(chunk.timestamp, clock.now());
        this.hasOutput = true;
        if (order?.isAfterChange && !order.isKeyAsked) {
          this.#cheapChanges = chunk.type === 'key' ? 0 : this.#cheapChanges + 1;
          this.#restartsOnChange = this.#cheapChanges < CHEAP_CHANGES_TO_TRUST;
        }
        if (this.#restartsOnChange && this.backlog.frameMs < MAX_TRIAL_FRAME_MS) void this.#timeline.tryOut();
        listener.onChunk(chunk, metadata, order);
      },
      error: listener.onFailure,
    });
  }

  /** A new rate costs a key frame. Undefined until that has been tried. */
  get isChangeCostly(): boolean | undefined {
    return !this.#timeline.setsRate && this.#restartsOnChange;
  }

  /** It does not make what it was last told, and must be told again. */
  get needsSettings(): boolean {
    return this.#timeline.isMistaken;
  }

  /** A key frame was asked for, and has yet to come out. */
  get owesKeyFrame(): boolean {
    return this.backlog.inside.some(({ isKeyAsked }) => isKeyAsked);
  }

  /** For settings that differ from the last in their rates alone. */
  adjust(settings: Settings): void {
    if (!this.#timeline.stretchTo(settings)) this.configure(settings);
  }

  configure(settings: Settings): void {
    const config = this.#timeline.start({ ...settings, codec: this.codec, scalabilityMode: this.scalabilityMode });
    const { bitrate } = config;
    const isCut = bitrate < DEEP_CUT * this.#reserveBitrate && bitrate > this.#bitrate / 2;
    if (isCut && this.#restartsOnChange === false && HAS_RESERVE.test(this.codec)) {
      this.#encoder.configure({ ...config, bitrate: Math.round(RESERVE_SHARE * bitrate) });
    }
    this.#encoder.configure(config);
    if (isCut || bitrate <= this.#bitrate / 2 || !this.hasOutput) this.#reserveBitrate = bitrate;
    this.#bitrate = bitrate;
    this.#isAfterChange = true;
  }

  encode(frame: VideoFrame, shape: Shape, isKeyAsked: boolean, nowMs: number): void {
    const timestampUs = this.#timeline.next(frame.timestamp);
    const copy = timestampUs === frame.timestamp ? undefined : new VideoFrame(frame, { timestamp: timestampUs });
    this.backlog.onInput({
      timestampUs,
      capturedUs: frame.timestamp,
      atMs: nowMs,
      shape,
      isKeyAsked,
      isAfterChange: this.#isAfterChange,
    });
    this.#isAfterChange = false;
    this.#reserveBitrate += (this.#bitrate - this.#reserveBitrate) / RESERVE_MEMORY_FRAMES;
    try {
      this.#encoder.encode(copy ?? frame, { keyFrame: isKeyAsked });
    } finally {
      copy?.close();
    }
  }

  close(): void {
    if (this.#encoder.state !== 'closed') this.#encoder.close();
  }
}
