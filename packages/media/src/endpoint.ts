// What senders and receivers of media have in common.
import {
  type Channel,
  type ChannelOptions,
  type Clock,
  checkThat,
  type Session,
  shareParity,
  systemClock,
} from '@paceline/core';

export interface EndpointOptions {
  /** When it closes, so does this. */
  session: Session;
  /** The same at both ends, and used for nothing else. It carries video both ways. 1 unless given. */
  channelId?: number;
  /** `console.error` unless given. */
  onError?(error: Error): void;
  /** The session's unless given. */
  clock?: Clock;
}

export const ENDPOINT_KEYS: readonly string[] = ['session', 'channelId', 'onError', 'clock'];

export function readEndpointOptions(options: EndpointOptions, codecClass?: string): Required<EndpointOptions> {
  const { session, channelId = 1, onError = console.error, clock = session?.clock ?? systemClock } = options;
  checkThat('session', session, typeof session?.channel === 'function', 'a session, from createSession()');
  checkThat('onError', onError, typeof onError === 'function', 'a function');
  checkThat('clock', clock, typeof clock?.now === 'function' && typeof clock.setTimer === 'function', 'a Clock');
  if (codecClass && !(codecClass in globalThis)) {
    throw new Error(`${codecClass} is missing: this needs a browser with WebCodecs, on https: or localhost`);
  }
  return { session, channelId, onError, clock };
}

export const explain = (what: string, cause: unknown): Error =>
  new Error(`${what}: ${cause instanceof Error ? cause.message : String(cause)}`, { cause });

/** An open channel has a part of the session's target. One that sends only key-frame requests gives it up. */
const IDLE: ChannelOptions = { minBitrate: 0, maxBitrate: 1000 };
const sending: WeakSet<Channel> = /* @__PURE__ */ new WeakSet();

export function openToSend(session: Session, channelId: number, options: ChannelOptions): Channel {
  if (sending.has(session.channel(channelId))) {
    throw new Error(`channel ${channelId} has a sender already; close it, or give another channelId`);
  }
  const channel = session.channel(channelId, { ...options, maxBitrate: options.maxBitrate ?? Infinity });
  sending.add(channel);
  shareParity(session);
  return channel;
}

export function stopSending(session: Session, channel: Channel): void {
  sending.delete(channel);
  session.channel(channel.id, IDLE);
}

export function openToReceive(session: Session, channelId: number): Channel {
  shareParity(session);
  const channel = session.channel(channelId);
  return sending.has(channel) ? channel : session.channel(channelId, IDLE);
}
