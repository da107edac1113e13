import { type Channel, checkChoice, checkKeys, checkRange, checkThat, note } from '@paceline/core';
import type { Acceleration, DomVideoFrame } from '../dom-types.js';
import { ENDPOINT_KEYS, type EndpointOptions, openToReceive, readEndpointOptions } from '../endpoint.js';
import { SourceClock } from '../source-clock.js';
import { type Frame, readMessage, VERSION, writeMessage } from '../wire/message.js';
import { Decoder } from './decoder.js';
import { FrameBuffer } from './frame-buffer.js';
import { Freezes } from './freezes.js';
import { Playout } from './playout.js';
import { RequestLimiter } from './request-limiter.js';

/** What the picture keeps time with. An `AudioReceiver` is one. */
export interface PlayoutClock {
  /** When to decode the frame of this timestamp, which alone would be decoded at `aloneAtMs`. Asked until it is due. */
  scheduleFrame(timestampMs: number, aloneAtMs: number): number;
}

export interface VideoReceiverOptions extends EndpointOptions {
  /** Each frame when it is time to show it, with the sender's timestamp. Close it, or the decoder will stall. */
  onFrame(frame: DomVideoFrame): void;
  /** Bounds of the playout delay: 0 and 200 unless given. A maximum of 0 plays each frame as soon as it can be. */
  minDelayMs?: number;
  maxDelayMs?: number;
  /** The same sender's sound. Each then waits for the other, also beyond `maxDelayMs`. */
  syncTo?: PlayoutClock;
  /** Larger pictures are refused. 4096 x 2304 unless given. */
  maxPixels?: number;
  hardwareAcceleration?: Acceleration;
}

/** Counts are since the receiver was made. */
export interface VideoReceiverStats {
  framesReceived: number;
  framesDecoded: number;
  /** Received, but kept from the decoder: too late, or without their reference. */
  framesDropped: number;
  keyFrameRequests: number;
  decoderErrors: number;
  /** Malformed, or of another version. */
  unreadableMessages: number;
  playoutDelayMs: number;
  /** Gaps between pictures of three frame times, and at least 150 ms over one. Each is counted when it ends. */
  freezes: number;
  frozenMs: number;
  /** From `sender.send` to `onFrame`, as a mean of recent frames. Undefined until the sender has told its time. */
  captureToScreenMs: number | undefined;
}

const OWN_KEYS: readonly string[] = [
  'onFrame',
  'minDelayMs',
  'maxDelayMs',
  'syncTo',
  'maxPixels',
  'hardwareAcceleration',
];
const ACCELERATIONS: readonly Acceleration[] = ['no-preference', 'prefer-hardware', 'prefer-software'];
/** Beyond the playout delay: how long a frame waits for its reference, or for a slow decoder. */
const MAX_WAIT_MS = 2000;
/** For this long after a new stream begins, frames of the one before are stragglers. */
const CHANGEOVER_MS = 1000;
const REQUEST_MAX_AGE_MS = 500;
const DELAY_MEMORY_FRAMES = 16;

/** Receives from a `VideoSender`, and gives out decoded frames, whole and evenly spaced. */
export class VideoReceiver {
  readonly #endpoint: Required<EndpointOptions>;
  readonly #channel: Channel;
  readonly #buffer: FrameBuffer;
  readonly #playout: Playout;
  readonly #syncTo: PlayoutClock | undefined;
  readonly #decoder: Decoder;
  readonly #requests: RequestLimiter = new RequestLimiter();
  readonly #freezes: Freezes = new Freezes();
  #sourceClock: SourceClock = new SourceClock();
  #captureToScreenMs: number | undefined;
  readonly #counts = {
    framesReceived: 0,
    framesDecoded: 0,
    keyFrameRequests: 0,
    decoderErrors: 0,
    unreadableMessages: 0,
  };
  #stream: { id: number; formerId: number | undefined; sinceMs: number } | undefined;
  #cancelTimer: (() => void) | undefined;
  #isClosed = false;

  constructor(options: VideoReceiverOptions) {
    checkKeys('createVideoReceiver', options, [...ENDPOINT_KEYS, ...OWN_KEYS]);
    this.#endpoint = readEndpointOptions(options, 'VideoDecoder');
    const { onFrame, syncTo, maxPixels = 4096 * 2304, hardwareAcceleration = 'no-preference' } = options;
    checkThat('onFrame', onFrame, typeof onFrame === 'function', 'a function');
    const isClock = syncTo === undefined || typeof syncTo?.scheduleFrame === 'function';
    checkThat('syncTo', syncTo, isClock, 'a receiver, from createAudioReceiver()');
    this.#syncTo = syncTo;
    const minDelayMs = checkRange('minDelayMs', options.minDelayMs ?? 0, 0, 2000);
    const maxDelayMs = checkRange('maxDelayMs', options.maxDelayMs ?? Math.max(200, minDelayMs), minDelayMs, 2000);
    this.#playout = new Playout(minDelayMs, maxDelayMs);
    this.#buffer = new FrameBuffer(maxDelayMs + MAX_WAIT_MS);
    this.#decoder = new Decoder({
      maxPixels: checkRange('maxPixels', maxPixels, 1, Infinity),
      hardwareAcceleration: checkChoice('hardwareAcceleration', hardwareAcceleration, ACCELERATIONS),
      onFrame: (frame: VideoFrame): void => {
        this.#onShown(frame.timestamp / 1000);
        onFrame(frame);
      },
      onReady: (): void => this.#play(),
      onFailure: (error: Error): void => {
        this.#counts.decoderErrors++;
        this.#buffer.forgetReferences();
        this.#endpoint.onError(error);
      },
    });
    const { session, channelId } = this.#endpoint;
    this.#channel = openToReceive(session, channelId).on('message', this.#onMessage, this);
    session.on('close', this.close, this);
    if (session.closed) this.close();
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  stats(): VideoReceiverStats {
    return {
      ...this.#counts,
      framesDropped: this.#buffer.droppedCount,
      playoutDelayMs: this.#playout.delayMs,
      freezes: this.#freezes.count,
      frozenMs: this.#freezes.totalMs,
      captureToScreenMs: this.#captureToScreenMs,
    };
  }

  /** Frees the decoder. The session stays open. */
  close(): void {
    this.#isClosed = true;
    this.#cancelTimer?.();
    this.#buffer.clear();
    this.#decoder.close();
    this.#channel.off('message', this.#onMessage, this);
    this.#endpoint.session.off('close', this.close, this);
  }

  #onMessage(bytes: Uint8Array): void {
    const message = readMessage(bytes);
    if (message.type === 'key' || message.type === 'delta') this.#onFrame(message, bytes.length);
    if (message.type === 'unknown') this.#sourceClock.onMessage(bytes, this.#endpoint.clock.now());
    if (message.type !== 'malformed' && message.type !== 'otherVersion') return;
    // Only the first is reported, so that a peer cannot flood a log.
    if (this.#counts.unreadableMessages++ > 0) return;
    const what = message.type === 'malformed' ? 'a malformed frame' : `a message that is not version ${VERSION} video`;
    this.#endpoint.onError(new Error(`Channel ${this.#channel.id} brought ${what}`));
  }

  #onFrame(frame: Frame, bytes: number): void {
    const nowMs = this.#endpoint.clock.now();
    const buffer = this.#buffer;
    this.#counts.framesReceived++;
    if (!this.#follow(frame.streamId, nowMs) || !buffer.add(frame, bytes, nowMs)) return;
    this.#sourceClock.askIfDue(this.#channel, nowMs);
    if (buffer.peek(nowMs)) {
      this.#requests.onDecodable();
      this.#play();
    } else if (this.#requests.onStuck(nowMs, buffer.hasReferences)) {
      this.#counts.keyFrameRequests++;
      note(this.#endpoint.session, 'key_frame_request_sent', { channel: this.#channel.id });
      const request = writeMessage({ type: 'request', streamId: frame.streamId, number: buffer.newestNumber });
      this.#channel.send(request, { maxAgeMs: REQUEST_MAX_AGE_MS });
    }
  }

  #onShown(timestampMs: number): void {
    const { session, channelId: channel, clock } = this.#endpoint;
    const nowMs = clock.now();
    this.#counts.framesDecoded++;
    this.#requests.onDecoded();
    const duration = this.#freezes.onShown(nowMs);
    if (duration) note(session, 'freeze', { channel, duration });
    const sourceNowMs = this.#sourceClock.read(nowMs);
    const delay = sourceNowMs === undefined ? undefined : sourceNowMs - timestampMs;
    note(session, 'frame_shown', { channel, delay });
    if (delay === undefined) return;
    this.#captureToScreenMs ??= delay;
    this.#captureToScreenMs += (delay - this.#captureToScreenMs) / DELAY_MEMORY_FRAMES;
  }

  /** Changes to the stream of a new sender. False for a straggler of the old one. */
  #follow(id: number, nowMs: number): boolean {
    const stream = this.#stream;
    if (id === stream?.id) return true;
    if (stream && id === stream.formerId && nowMs - stream.sinceMs < CHANGEOVER_MS) {
      this.#buffer.droppedCount++;
      return false;
    }
    this.#stream = { id, formerId: stream?.id, sinceMs: nowMs };
    this.#buffer.clear();
    this.#playout.clear();
    this.#sourceClock = new SourceClock();
    return true;
  }

  /** Frames wait encoded, because a decoder has only a few pictures to lend. */
  #play(): void {
    const { clock } = this.#endpoint;
    this.#cancelTimer?.();
    const nowMs = clock.now();
    for (let next = this.#buffer.peek(nowMs); next && !this.#decoder.isBusy; next = this.#buffer.peek(nowMs)) {
      const timestampMs = next.frame.timestampUs / 1000;
      const aloneAtMs = Math.max(this.#playout.playAtMs(timestampMs, next.readyAtMs), next.readyAtMs);
      const waitMs = (this.#syncTo?.scheduleFrame(timestampMs, aloneAtMs) ?? aloneAtMs) - nowMs;
      if (waitMs >= 1) {
        this.#cancelTimer = clock.setTimer(waitMs, () => this.#play());
        return;
      }
      this.#buffer.take(next);
      this.#playout.onPlayed(timestampMs, next.readyAtMs, nowMs, next.wasOvertaken ? this.#sourceClock.rttMs : 0);
      this.#decoder.decode(next.frame);
    }
  }
}

export const createVideoReceiver = (options: VideoReceiverOptions): VideoReceiver => new VideoReceiver(options);
