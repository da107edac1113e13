import { type Channel, checkInteger, checkKeys, checkThat, clamp, type Session } from '@paceline/core';
import { ENDPOINT_KEYS, type EndpointOptions, explain, openToReceive, readEndpointOptions } from '../endpoint.js';
import { answerClockQuery } from '../source-clock.js';
import { readMessage, VERSION } from '../wire/message.js';
import { readOffer } from '../wire/rates.js';
import { Outlet, type OutletCounts } from './outlet.js';
import { SoundCopies } from './sound-copies.js';
import { Source } from './source.js';
import { steer } from './steer.js';
import { NO_LAYER, Subscription, type ViewerLayer } from './subscription.js';

export interface BroadcastOptions extends EndpointOptions {
  /** The channel of the publisher's sound. 2 unless given. */
  audioChannelId?: number;
}

export interface ViewerOptions {
  /** The channels on which the viewer gets video and sound. Those of the publisher unless given. */
  channelId?: number;
  audioChannelId?: number;
  /** Lifts the limit on the key frames that one viewer may cause. For a relay of your own, which asks for many. */
  trusted?: boolean;
}

/** Counts are since the viewer was added. */
export interface ViewerStats extends ViewerLayer, OutletCounts {}

export interface Viewer {
  readonly closed: boolean;
  stats(): ViewerStats;
  /** Takes the viewer out of the broadcast. Its session stays open. */
  close(): void;
}

/** Counts are since the broadcast was made. */
export interface BroadcastStats {
  viewers: number;
  framesReceived: number;
  /** Made of the publisher. */
  keyFrameRequests: number;
  /** Malformed, or of another version. */
  unreadableMessages: number;
}

interface Member {
  readonly outlet: Outlet;
  readonly isTrusted: boolean;
  subscription: Subscription | undefined;
}

/** Less than a frame's time, so that the publisher has news of its viewer for every frame that it encodes. */
const MIN_INTERVAL_MS = 25;
/** Among many viewers no single one matters to the publisher, and each round costs more. */
const INTERVAL_MS_PER_VIEWER = 0.5;
const MAX_INTERVAL_MS = 100;
const IDLE_INTERVAL_MS = 1000;
const MAX_CHANNEL_ID = 63;

/** Passes the video and sound of one session on to any number of others, each at the rate of its own path. */
export class Broadcast {
  readonly #endpoint: Required<EndpointOptions>;
  readonly #video: Channel;
  readonly #sound: Channel;
  readonly #source: Source;
  readonly #soundCopies: SoundCopies = new SoundCopies();
  readonly #members: Map<Member, Viewer> = new Map();
  readonly #counts = { framesReceived: 0, unreadableMessages: 0 };
  #cancelTimer: (() => void) | undefined;
  #isClosed = false;

  constructor(options: BroadcastOptions) {
    checkKeys('createBroadcast', options, [...ENDPOINT_KEYS, 'audioChannelId']);
    this.#endpoint = readEndpointOptions(options);
    const { session, channelId } = this.#endpoint;
    const { audioChannelId = 2 } = options;
    checkChannelIds(channelId, audioChannelId);
    this.#video = openToReceive(session, channelId).on('message', this.#onVideo, this);
    this.#sound = openToReceive(session, audioChannelId).on('message', this.#onSound, this);
    this.#source = new Source(this.#video);
    session.on('close', this.close, this);
    if (session.closed) this.close();
  }

  get closed(): boolean {
    return this.#isClosed;
  }

  /** The viewer leaves when its session closes. On a closed broadcast it does nothing, and the viewer is closed. */
  add(session: Session, options: ViewerOptions = {}): Viewer {
    checkThat('a viewer', session, typeof session?.channel === 'function', 'a session, from createSession()');
    checkKeys('add', options, ['channelId', 'audioChannelId', 'trusted']);
    const { channelId = this.#video.id, audioChannelId = this.#sound.id, trusted = false } = options;
    checkChannelIds(channelId, audioChannelId);
    checkThat('trusted', trusted, typeof trusted === 'boolean', 'true or false');
    const outlet = new Outlet(session, channelId, audioChannelId);
    const member: Member = { outlet, isTrusted: trusted, subscription: undefined };
    const members = this.#members;
    const onMessage = (bytes: Uint8Array): void => this.#onViewerMessage(member, bytes);
    const viewer: Viewer = {
      get closed(): boolean {
        return !members.has(member);
      },
      stats: (): ViewerStats => ({ ...(member.subscription?.layer ?? NO_LAYER), ...outlet.counts }),
      close(): void {
        if (!members.delete(member)) return;
        member.subscription = undefined;
        session.off('close', viewer.close);
        outlet.video.off('message', onMessage);
        outlet.close();
      },
    };
    members.set(member, viewer);
    session.on('close', viewer.close);
    outlet.video.on('message', onMessage);
    if (this.#isClosed || session.closed) viewer.close();
    else if (members.size === 1) this.#steer();
    return viewer;
  }

  stats(): BroadcastStats {
    return { viewers: this.#members.size, keyFrameRequests: this.#source.keyFrameRequests, ...this.#counts };
  }

  /** Every session stays open. */
  close(): void {
    this.#isClosed = true;
    this.#cancelTimer?.();
    for (const viewer of this.#members.values()) viewer.close();
    this.#video.off('message', this.#onVideo, this);
    this.#sound.off('message', this.#onSound, this);
    this.#endpoint.session.off('close', this.close, this);
  }

  #onVideo(bytes: Uint8Array): void {
    const nowMs = this.#endpoint.clock.now();
    const source = this.#source;
    const { main } = source;
    const message = readMessage(bytes);
    if (message.type === 'key' || message.type === 'delta') {
      this.#counts.framesReceived++;
      source.onFrame(message, bytes, nowMs);
      for (const { subscription } of this.#members.keys()) subscription?.pump(nowMs);
    } else if (message.type === 'unknown') {
      const offer = readOffer(bytes);
      if (offer) source.onOffer(offer, nowMs);
      else source.clock.onMessage(bytes, nowMs);
    } else if (message.type !== 'request' && this.#counts.unreadableMessages++ === 0) {
      // Only the first is reported, so that a peer cannot flood a log.
      this.#endpoint.onError(
        new Error(`Channel ${this.#video.id} brought a message that is not version ${VERSION} video`),
      );
    }
    if (source.main !== main) this.#steer();
  }

  #onViewerMessage({ outlet, subscription }: Member, bytes: Uint8Array): void {
    const nowMs = this.#endpoint.clock.now();
    answerClockQuery(outlet.video, bytes, this.#source.clock.read(nowMs) ?? Number.NaN);
    subscription?.onMessage(bytes, nowMs);
  }

  #onSound(bytes: Uint8Array): void {
    const nowMs = this.#endpoint.clock.now();
    this.#soundCopies.onMessage(bytes);
    for (const [{ outlet }, viewer] of this.#members) {
      try {
        outlet.sendSound(this.#soundCopies, nowMs);
      } catch (cause) {
        viewer.close();
        this.#endpoint.onError(explain('A viewer was closed, since it needs another audioChannelId', cause));
      }
    }
  }

  #steer(): void {
    const { clock } = this.#endpoint;
    const { main } = this.#source;
    this.#cancelTimer?.();
    if (!main || this.#isClosed) return;
    const { size } = this.#members;
    const intervalMs = clamp(size * INTERVAL_MS_PER_VIEWER, MIN_INTERVAL_MS, MAX_INTERVAL_MS);
    this.#cancelTimer = clock.setTimer(size > 0 ? intervalMs : IDLE_INTERVAL_MS, () => this.#steer());
    const subscriptions = Array.from(this.#members.keys(), (member) => {
      if (member.subscription?.main !== main)
        member.subscription = new Subscription(member.outlet, main, member.isTrusted);
      return member.subscription;
    });
    steer(this.#source, subscriptions, clock.now());
  }
}

function checkChannelIds(channelId: number, audioChannelId: number): void {
  checkInteger('channelId', channelId, 0, MAX_CHANNEL_ID);
  checkInteger('audioChannelId', audioChannelId, 0, MAX_CHANNEL_ID);
  checkThat('audioChannelId', audioChannelId, audioChannelId !== channelId, 'another channel than that of the video');
}

export const createBroadcast = (options: BroadcastOptions): Broadcast => new Broadcast(options);
