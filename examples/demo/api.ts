// What the page and the server say to one another over HTTP.

export const VARIATIONS = ['steady', 'steps', 'lte', 'wifi'] as const;

/** The way to the server. The way back has the same delay, and is otherwise perfect. */
export interface LinkSettings {
  megabits: number;
  roundTripMs: number;
  lossPercent: number;
  queueMs: number;
  /** How the capacity moves about `megabits`. */
  variation: (typeof VARIATIONS)[number];
}

export const DEFAULT_LINK: LinkSettings = {
  megabits: 3,
  roundTripMs: 40,
  lossPercent: 0,
  queueMs: 300,
  variation: 'steady',
};

/** GET /api/endpoint */
export interface Endpoint {
  url: string;
  certificateHash: string;
}

/** GET /api/link. A PUT of new settings gives the same. */
export interface LinkState {
  settings: LinkSettings;
  /** By the server's clock. */
  atMs: number;
  /** What the link could have carried since it started. */
  capacityBytes: number;
  sessions: number;
}
