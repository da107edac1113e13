// What the page and the server say to one another over HTTP.

export const VARIATIONS = ['steady', 'steps', 'lte', 'wifi'] as const;

/** One direction of a member's link. */
export interface LinkSettings {
  megabits: number;
  delayMs: number;
  jitterMs: number;
  lossPercent: number;
  queueMs: number;
  /** How the capacity moves about `megabits`. */
  variation: (typeof VARIATIONS)[number];
}

/** Up is the way to the relay, and down the way from it. */
export type Direction = 'up' | 'down';

/** PUT /api/member?id=ID takes a seat in the room, or changes its settings. */
export interface Settings extends Record<Direction, LinkSettings> {
  /** For both directions. */
  controller: string;
}

export const DEFAULT_LINK: LinkSettings = {
  megabits: 3,
  delayMs: 20,
  jitterMs: 0,
  lossPercent: 0,
  queueMs: 300,
  variation: 'steady',
};

/** Someone whom a member sees and hears. */
export interface Peer {
  id: string;
  name: string;
  channels: { channelId: number; audioChannelId: number };
}

/** GET /api/member?id=ID. A PUT gives the same. */
export interface Status {
  name: string;
  /** Leads through the member's own link. */
  url: string;
  certificateHash: string;
  peers: Peer[];
  /** By the server's clock. */
  atMs: number;
  /** What the link could have carried since it started. */
  capacityBytes: Record<Direction, number>;
  /** Of the relay's session, once there is one. */
  down?: { targetBitrate: number; packetsLost: number; packetsAcked: number };
}
