import { type CallRecord, MAX_DELAY_MS, type Totals } from './plan.js';

export interface Figures {
  readonly videoBitrate: number;
  readonly frozenShare: number;
  /** By the receiver's own count. */
  readonly concealedShare: number;
  /** As heard at the output. */
  readonly silentShare: number;
  /** For each cue, from the source to the speaker. */
  readonly soundDelaysMs: readonly number[];
  /** For each cue, by how much the flash came after the beep. Infinity if either did not come. */
  readonly skewsMs: readonly number[];
}

export function measure({ cuesMs, flashesMs, beepsMs, afterWarmup, atEnd }: CallRecord): Figures {
  const grown = (read: (totals: Totals) => number): number => read(atEnd) - read(afterWarmup);
  const elapsedMs = grown(({ atMs }) => atMs);
  const cues = cuesMs.filter((atMs) => atMs >= afterWarmup.atMs && atMs < atEnd.atMs);
  const after = (cueMs: number, timesMs: readonly number[]): number =>
    timesMs.find((atMs) => atMs > cueMs && atMs < cueMs + MAX_DELAY_MS) ?? Infinity;
  return {
    videoBitrate: (8000 * grown(({ videoBytes }) => videoBytes)) / elapsedMs,
    frozenShare: grown(({ frozenMs }) => frozenMs) / elapsedMs,
    concealedShare: grown(({ sound }) => sound.concealedMs) / grown(({ sound }) => sound.playedMs),
    silentShare: grown(({ silentMs }) => silentMs) / elapsedMs,
    soundDelaysMs: cues.map((cueMs) => after(cueMs, beepsMs) - cueMs),
    skewsMs: cues.map((cueMs) => {
      const skewMs = after(cueMs, flashesMs) - after(cueMs, beepsMs);
      return Number.isFinite(skewMs) ? skewMs : Infinity;
    }),
  };
}
