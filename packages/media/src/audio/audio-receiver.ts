import { type Channel, checkKeys, checkRange, checkThat } from '@paceline/core';
import type { DomAudioNode } from '../dom-types.js';
import { ENDPOINT_KEYS, type EndpointOptions, explain, openToReceive } from '../endpoint.js';
import { VERSION } from '../wire/message.js';
import { type AudioEndpointOptions, readAudioEndpoint } from './audio-endpoint.js';
import type { PlayoutCounts } from './jitter-buffer.js';
import { readSound, SAMPLE_RATE } from './message.js';
import { Player } from './player.js';
import { type DelayBounds, LEAD_MS } from './playout-target.js';
import { Speaker } from './speaker.js';

export interface AudioReceiverOptions extends AudioEndpointOptions {
  /** A node of your own 48 kHz `AudioContext`, for volume, mixing or recording. The speakers unless given. */
  destination?: DomAudioNode;
  /** Bounds of the playout delay: 0 and 400 unless given. The maximum is at least 60. */
  minDelayMs?: number;
  maxDelayMs?: number;
}

/** Counts are since the receiver was made. */
export interface AudioReceiverStats extends PlayoutCounts {
  playoutDelayMs: number;
  decoderErrors: number;
  /** Malformed, or of another version. */
  unreadableMessages: number;
  /** False until the browser lets sound play, which may take a click on the page. */
  running: boolean;
}

/** A new sender takes over once the old one has been silent for this long, so that stragglers cannot take it back. */
const CHANGEOVER_MS = 200;
const RESTART_AFTER_MS = 1000;

/** Receives from an `AudioSender`, and plays its sound. */
export class AudioReceiver {
  readonly #endpoint: Required<EndpointOptions>;
  readonly #bounds: DelayBounds;
  readonly #channel: Channel;
  readonly #speaker: Speaker;
  readonly #counts = {
    framesReceived: 0,
    framesDropped: 0,
    playedMs: 0,
    concealedMs: 0,
    decoderErrors: 0,
    unreadableMessages: 0,
  };
  #player: Player | undefined;
  #stream = { id: -1, heardAtMs: -Infinity };
  #failedAtMs: number = -Infinity;
  #isClosed = false;

  constructor(options: AudioReceiverOptions) {
    checkKeys('createAudioReceiver', options, [...ENDPOINT_KEYS, 'destination', 'minDelayMs', 'maxDelayMs']);
    this.#endpoint = readAudioEndpoint(options, 'AudioDecoder');
    const { destination } = options;
    const isUsable = destination === undefined || destination?.context?.sampleRate === SAMPLE_RATE;
    checkThat('destination', destination, isUsable, `a node of an AudioContext with a sampleRate of ${SAMPLE_RATE}`);
    const minDelayMs = checkRange('minDelayMs', options.minDelayMs ?? 0, 0, 2000);
    const { maxDelayMs = Math.max(400, minDelayMs) } = options;
    checkRange('maxDelayMs', maxDelayMs, Math.max(2 * LEAD_MS, minDelayMs), 2000);
    this.#bounds = { minDelayMs, maxDelayMs };
    const { session, channelId, onError } = this.#endpoint;
    this.#channel = openToReceive(session, channelId);
    this.#speaker = new Speaker(destination, {
      onLate: (lateMs: number): void => {
        this.#counts.concealedMs += lateMs;
      },
      onFailure: (cause: unknown): void => {
        this.close();
        onError(explain('Cannot play sound', cause));
      },
    });
    this.#channel.on('message', this.#onMessage, this);
    session.on('close', this.close, this);
    if (session.closed) this.close();
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  stats(): AudioReceiverStats {
    return { ...this.#counts, playoutDelayMs: this.#player?.delayMs ?? 0, running: this.#speaker.isRunning };
  }

  /** For the video receiver that has this as its `syncTo`. */
  scheduleFrame(timestampMs: number, aloneAtMs: number): number {
    return this.#player?.scheduleFrame(timestampMs, aloneAtMs) ?? aloneAtMs;
  }

  /** Frees the decoder and the output. The session stays open. */
  close(): void {
    if (this.#isClosed) return;
    this.#isClosed = true;
    this.#dropPlayer();
    this.#speaker.close();
    this.#channel.off('message', this.#onMessage, this);
    this.#endpoint.session.off('close', this.close, this);
  }

  #onMessage(bytes: Uint8Array): void {
    const message = readSound(bytes);
    const { clock, onError } = this.#endpoint;
    // Only the first is reported, so that a peer cannot flood a log.
    if (message === 'unreadable' && this.#counts.unreadableMessages++ === 0) {
      onError(new Error(`Channel ${this.#channel.id} brought a message that is not version ${VERSION} sound`));
    }
    if (typeof message === 'string') return;
    const nowMs = clock.now();
    const isNewStream = message.streamId !== this.#stream.id;
    if (isNewStream && nowMs - this.#stream.heardAtMs < CHANGEOVER_MS) return;
    this.#stream = { id: message.streamId, heardAtMs: nowMs };
    // A suspended output's clock stands still, so what the buffer has learnt no longer holds.
    if (isNewStream || !this.#speaker.isRunning) this.#dropPlayer();
    if (!this.#speaker.isRunning || nowMs - this.#failedAtMs < RESTART_AFTER_MS) return;
    this.#player ??= new Player({
      ...this.#bounds,
      speaker: this.#speaker,
      clock,
      counts: this.#counts,
      onFailure: (cause: unknown): void => this.#onDecoderFailure(cause),
    });
    this.#player.add(message.frames);
  }

  #onDecoderFailure(cause: unknown): void {
    this.#dropPlayer();
    this.#failedAtMs = this.#endpoint.clock.now();
    this.#counts.decoderErrors++;
    this.#endpoint.onError(explain('Cannot decode Opus', cause));
  }

  #dropPlayer(): void {
    this.#player?.close();
    this.#player = undefined;
  }
}

export const createAudioReceiver = (options: AudioReceiverOptions): AudioReceiver => new AudioReceiver(options);
