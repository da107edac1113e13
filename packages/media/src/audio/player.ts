import type { Clock } from '@paceline/core';
import { JitterBuffer, type PlayoutCounts } from './jitter-buffer.js';
import { LipSync } from './lip-sync.js';
import { FRAME_MS, SAMPLE_RATE, type SoundFrame } from './message.js';
import type { DelayBounds } from './playout-target.js';
import { CHANNELS, type Speaker } from './speaker.js';

export interface PlayerOptions extends DelayBounds {
  readonly speaker: Speaker;
  readonly clock: Clock;
  readonly counts: PlayoutCounts;
  /** It plays nothing more. */
  onFailure(cause: unknown): void;
}

/** The speaker's clock moves in steps, which a mean over this many readings hides from the picture. */
const SMOOTHING_READINGS = 16;
/** The picture stops following sound that has stopped for this long. */
const SOUND_TIMEOUT_MS = 1000;

/** Plays one stream: runs its jitter buffer, with a decoder, a timer and the speaker. */
export class Player {
  readonly #options: PlayerOptions;
  readonly #buffer: JitterBuffer;
  readonly #lipSync: LipSync = new LipSync();
  readonly #decoder: AudioDecoder;
  /** When sound is heard, by the session's clock, less when it is rendered, by the speaker's. */
  #skewMs: number | undefined;
  #heardAtMs: number = -Infinity;
  #decodedFrames = 0;
  #cancelTimer: (() => void) | undefined;

  constructor(options: PlayerOptions) {
    this.#options = options;
    this.#buffer = new JitterBuffer(options, options.counts);
    this.#decoder = new AudioDecoder({ output: this.#onDecoded.bind(this), error: options.onFailure });
    // Any stream decodes to stereo, so the format need not say how many channels it has.
    this.#decoder.configure({ codec: 'opus', sampleRate: SAMPLE_RATE, numberOfChannels: CHANNELS });
  }

  get delayMs(): number {
    return this.#buffer.delayMs;
  }

  add(frames: readonly SoundFrame[]): void {
    const { speaker, clock } = this.#options;
    const { nowMs } = speaker;
    this.#heardAtMs = clock.now();
    const skewMs = this.#heardAtMs + speaker.latencyMs - nowMs;
    this.#skewMs ??= skewMs;
    this.#skewMs += (skewMs - this.#skewMs) / SMOOTHING_READINGS;
    this.#buffer.pictureOffsetMs = this.#lipSync.pictureOffsetMs(this.#heardAtMs) - this.#skewMs;
    for (const frame of frames) this.#buffer.add(frame, nowMs);
    this.#decodeDue();
  }

  scheduleFrame(timestampMs: number, aloneAtMs: number): number {
    const { offsetMs } = this.#buffer;
    const isPlaying = offsetMs !== undefined && this.#options.clock.now() - this.#heardAtMs < SOUND_TIMEOUT_MS;
    return this.#lipSync.scheduleFrame(timestampMs, aloneAtMs, isPlaying ? offsetMs + (this.#skewMs ?? 0) : undefined);
  }

  close(): void {
    this.#cancelTimer?.();
    if (this.#decoder.state !== 'closed') this.#decoder.close();
  }

  #decodeDue(): void {
    const { speaker, clock } = this.#options;
    this.#cancelTimer?.();
    if (this.#decoder.state === 'closed' || !speaker.isRunning) return;
    const { nowMs } = speaker;
    for (let data = this.#buffer.take(nowMs); data; data = this.#buffer.take(nowMs)) {
      const timestamp = 1000 * FRAME_MS * this.#decodedFrames++;
      this.#decoder.decode(new EncodedAudioChunk({ type: 'key', timestamp, data }));
    }
    const waitMs = this.#buffer.deadlineMs - nowMs;
    if (waitMs < Infinity) this.#cancelTimer = clock.setTimer(Math.max(1, waitMs), () => this.#decodeDue());
  }

  #onDecoded(data: AudioData): void {
    const { speaker } = this.#options;
    const planes = Array.from({ length: CHANNELS }, (_, channel) => {
      const samples = new Float32Array(data.numberOfFrames);
      data.copyTo(samples, { planeIndex: Math.min(channel, data.numberOfChannels - 1), format: 'f32-planar' });
      return samples;
    });
    data.close();
    const block = this.#buffer.place(planes, speaker.nowMs);
    if (block) speaker.play(block);
    this.#decodeDue();
  }
}
