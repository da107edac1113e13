// What the page and the process that runs it tell each other.

export const SYSTEMS = ['webrtc', 'paceline'] as const;
export type SystemName = (typeof SYSTEMS)[number];
export type CodecName = 'vp9' | 'vp8' | 'default';

export const FRAME_RATE = 30;
export const WIDTH = 640;
export const HEIGHT = 360;
export const FRAME_BYTES: number = 1.5 * WIDTH * HEIGHT;
export const MAX_BITRATE = 4e6;
/** The page waits this long for the last pictures. */
export const LINGER_MS = 1000;
/** A picture's number has 16 bits. */
export const MAX_DURATION_MS = 1_800_000;

export interface Plan {
  readonly system: SystemName;
  readonly codec: CodecName;
  readonly controller: string;
  readonly durationMs: number;
  readonly warmupMs: number;
  /** For the browser to finish starting, which would otherwise share the processor with the call. */
  readonly settleMs: number;
}

export interface Ports {
  /** The way to the far end through the emulated link. */
  readonly linkPort: number;
  readonly relayPort?: number;
  readonly certificateHash?: string;
}

/** The encoder's output so far. */
export interface Totals {
  readonly bytes: number;
  readonly keyFrames: number;
}

export interface Shown {
  readonly number: number;
  readonly atMs: number;
  readonly height: number;
}

export interface CallRecord {
  /** By the picture's number. */
  readonly capturedAtMs: readonly number[];
  readonly shown: readonly Shown[];
  readonly afterWarmup: Totals;
  readonly atEnd: Totals;
}
