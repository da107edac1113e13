import { type Channel, type ChannelOptions, note, type SentMessage, type Session } from '@paceline/core';
import { FRAMES_PER_UPDATE, Redundancy } from '../audio/redundancy.js';
import { openToSend, stopSending } from '../endpoint.js';
import { frameMaxAgeMs } from '../send/frame-age.js';
import { backlogMsOf } from '../simulcast/link-shares.js';
import type { KeptFrame } from './history.js';
import type { SoundCopies } from './sound-copies.js';

/** A session's queue cannot be thinned, so it is given no more than this. The rest waits where it can be dropped. */
const MAX_QUEUE_MS = 100;
/** It leaves first, and has all of the target that it uses. After `maxAgeMs` a receiver has concealed the gap. */
const SOUND: ChannelOptions = { priority: 1, weight: 1000, repair: 'retransmit', maxAgeMs: 500 };
/** A wish is changed only by more than this share, since each change may start a probe. */
const MIN_WISH_CHANGE = 0.1;

export interface OutletCounts {
  framesSent: number;
  keyFramesSent: number;
  /** Frames of the viewer's encoding that were left out, to thin the stream. */
  framesDropped: number;
  /** Of video. */
  bytesSent: number;
  /** Made by the viewer. */
  keyFrameRequests: number;
}

/** The channels on which one viewer gets a broadcast. */
export class Outlet {
  readonly session: Session;
  readonly video: Channel;
  readonly counts: OutletCounts = {
    framesSent: 0,
    keyFramesSent: 0,
    framesDropped: 0,
    bytesSent: 0,
    keyFrameRequests: 0,
  };
  readonly #audioChannelId: number;
  /** Opened by the first sound, so that a broadcast without any leaves the channel to the application. */
  #sound: Channel | undefined;
  readonly #redundancy: Redundancy = new Redundancy();
  #soundFrames = 0;
  #soundCopies = 0;

  constructor(session: Session, channelId: number, audioChannelId: number) {
    this.session = session;
    this.video = openToSend(session, channelId, { repair: 'auto' });
    this.#audioChannelId = audioChannelId;
  }

  get queueMs(): number {
    return backlogMsOf(this.video.queuedBytes, this.video.targetBitrate);
  }

  get hasRoom(): boolean {
    return this.video.queuedBytes === 0 || this.queueMs < MAX_QUEUE_MS;
  }

  sendFrame({ message, reference }: KeptFrame, isBase: boolean): SentMessage {
    const key = reference === undefined;
    this.counts.framesSent++;
    this.counts.bytesSent += message.length;
    if (key) this.counts.keyFramesSent++;
    note(this.session, 'frame_sent', { channel: this.video.id, bytes: message.length, key });
    const role = key ? 'key' : isBase ? 'base' : 'upper';
    return this.video.send(message, {
      maxAgeMs: frameMaxAgeMs(role, message.length, this.video.targetBitrate, undefined),
    });
  }

  dropFrame(): void {
    this.counts.framesDropped++;
    note(this.session, 'frame_skipped', { channel: this.video.id });
  }

  /** Throws if its channel is taken. */
  sendSound(sound: SoundCopies, nowMs: number): void {
    const { session } = this;
    this.#sound ??= openToSend(session, this.#audioChannelId, SOUND);
    if (this.#soundFrames++ % FRAMES_PER_UPDATE === 0) {
      this.#redundancy.update(session.stats().lossRate, session.targetBitrate, nowMs);
      this.#soundCopies = this.#redundancy.copiesAt(sound.bitrate);
    }
    this.#sound.send(sound.messageWith(this.#soundCopies));
  }

  /** 0 for no wish. */
  wishFor(bitrate: number): void {
    const wishedBitrate = this.video.desiredBitrate ?? 0;
    if (Math.abs(bitrate - wishedBitrate) > MIN_WISH_CHANGE * wishedBitrate)
      this.video.desiredBitrate = bitrate || undefined;
  }

  close(): void {
    this.wishFor(0);
    stopSending(this.session, this.video);
    if (this.#sound) stopSending(this.session, this.#sound);
  }
}
