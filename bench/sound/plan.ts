// What the page and the process that runs it tell each other.
import type { AudioReceiverStats } from 'paceline/media';

export interface Plan {
  readonly publishUrl: string;
  readonly watchUrl: string;
  readonly certificateHash: string;
  readonly warmupMs: number;
  readonly durationMs: number;
}

export interface Totals {
  readonly atMs: number;
  readonly sound: AudioReceiverStats;
  readonly videoBytes: number;
  readonly frozenMs: number;
  /** Of the output, in which the source's steady hum was missing. */
  readonly silentMs: number;
}

/** Times are of the page's clock. */
export interface CallRecord {
  /** When the source flashed and beeped. */
  readonly cuesMs: readonly number[];
  readonly flashesMs: readonly number[];
  readonly beepsMs: readonly number[];
  readonly afterWarmup: Totals;
  readonly atEnd: Totals;
}

/** Cues are a little further apart than this. One that takes longer counts as missed. */
export const MAX_DELAY_MS = 1000;
