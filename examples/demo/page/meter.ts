import type { LinkState } from '../api.js';
import type { Call } from './call.js';

/** Null where there was nothing to measure. */
export interface Sample {
  seconds: number;
  capacityMegabits: number | null;
  targetMegabits: number;
  encodedMegabits: number | null;
  /** From capture to display. */
  videoDelayMs: number | null;
  roundTripMs: number | null;
  lossPercent: number | null;
  repairPercent: number | null;
  framerate: number | null;
}

type Total = 'atMs' | 'encodedBytes' | 'sentBytes' | 'repairBytes' | 'lost' | 'settled' | 'shown' | 'delayMs';
type Totals = Record<Total, number> & { link: LinkState; sender: object };

/** Rates are over this many samples, since one holds too few frames. */
const WINDOW_SAMPLES = 4;

const ratio = (part: number, whole: number): number | null => (whole > 0 ? Math.max(0, part) / whole : null);

/** Turns one call's running totals into rates. */
export class Meter {
  #history: Totals[] = [];
  #shown = 0;
  #delayMs = 0;

  onShown(frame: VideoFrame): void {
    this.#shown++;
    this.#delayMs += performance.now() - frame.timestamp / 1000;
  }

  sample({ session, sender }: Call, link: LinkState): Sample {
    const stats = session.stats();
    const now: Totals = {
      link,
      sender,
      atMs: performance.now(),
      encodedBytes: sender.stats().bytesSent,
      sentBytes: stats.bytesSent,
      repairBytes: stats.repairBytesSent,
      lost: stats.packetsLost,
      settled: stats.packetsLost + stats.packetsAcked,
      shown: this.#shown,
      delayMs: this.#delayMs,
    };
    const previous = this.#history.at(-1) ?? now;
    this.#history = [...this.#history.slice(-WINDOW_SAMPLES).filter((totals) => totals.sender === sender), now];
    const grown = (name: Total, since = this.#history[0] ?? now): number => now[name] - since[name];
    const capacityBytes = link.capacityBytes - previous.link.capacityBytes;
    return {
      seconds: now.atMs / 1000,
      capacityMegabits: ratio(capacityBytes / 125, link.atMs - previous.link.atMs),
      targetMegabits: stats.targetBitrate / 1e6,
      encodedMegabits: ratio(grown('encodedBytes') / 125, grown('atMs')),
      videoDelayMs: ratio(grown('delayMs', previous), grown('shown', previous)),
      roundTripMs: stats.rttMs ?? null,
      lossPercent: ratio(100 * grown('lost'), grown('settled')),
      repairPercent: ratio(100 * grown('repairBytes'), grown('sentBytes')),
      framerate: ratio(1000 * grown('shown'), grown('atMs')),
    };
  }
}
