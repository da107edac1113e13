import type { ChannelStats, SessionStats } from './api.js';

/** The running totals of `stats()`, which each part of a session adds to. */
export type Counters = Pick<
  SessionStats,
  | 'packetsSent'
  | 'packetsAcked'
  | 'packetsLost'
  | 'packetsReceived'
  | 'bytesSent'
  | 'bytesAcked'
  | 'bytesReceived'
  | 'repairBytesSent'
  | 'paddingBytesSent'
  | 'feedbackBytesSent'
  | 'timeouts'
  | 'messages'
  | 'messagesReceived'
  | 'discarded'
>;

export type ChannelCounters = Omit<ChannelStats, 'targetBitrate' | 'queuedBytes'>;

export const zeroChannelCounters = (): ChannelCounters => ({
  bytesSent: 0,
  messages: { delivered: 0, lost: 0, expired: 0, dropped: 0, closed: 0 },
  messagesReceived: 0,
  payloadBytesReceived: 0,
});

export const zeroCounters = (): Counters => ({
  packetsSent: 0,
  packetsAcked: 0,
  packetsLost: 0,
  packetsReceived: 0,
  bytesSent: 0,
  bytesAcked: 0,
  bytesReceived: 0,
  repairBytesSent: 0,
  paddingBytesSent: 0,
  feedbackBytesSent: 0,
  timeouts: 0,
  messages: { delivered: 0, lost: 0, expired: 0, dropped: 0, closed: 0 },
  messagesReceived: 0,
  discarded: { malformed: 0, unsupported: 0, duplicate: 0, overLimit: 0 },
});
