import type { Direction, Status } from '../api.js';
import type { Call, Receivers } from './call.js';

/** Null where there was nothing to measure. */
export interface Sample {
  seconds: number;
  upCapacityMegabits: number | null;
  upTargetMegabits: number;
  encodedMegabits: number | null;
  downCapacityMegabits: number | null;
  downTargetMegabits: number | null;
  receivedMegabits: number | null;
  /** From capture to display, as a mean over all peers. */
  videoDelayMs: number | null;
  roundTripMs: number | null;
  upLossPercent: number | null;
  downLossPercent: number | null;
  repairPercent: number | null;
  framerate: number | null;
}

type Bytes = `${'encoded' | 'received' | 'sent' | 'repair' | `${Direction}Capacity`}Bytes`;
type Total = Bytes | `${Direction}${'Lost' | 'Acked'}` | 'atMs' | 'serverMs' | 'shown';
type Totals = Record<Total, number> & { sender: object };

/** Rates are over this many samples, since one holds too few frames. */
const WINDOW_SAMPLES = 4;

const ratio = (part: number, whole: number): number | null => (whole > 0 ? Math.max(0, part) / whole : null);
const sum = (values: number[]): number => values.reduce((total, value) => total + value, 0);

/** Turns one call's running totals into rates. */
export class Meter {
  #history: Totals[] = [];

  sample({ session, video, audio }: Call, peers: readonly Receivers[], { atMs, capacityBytes, down }: Status): Sample {
    const stats = session.stats();
    const pictures = peers.map((peer) => peer.video.stats());
    const delaysMs = pictures.flatMap(({ captureToScreenMs }) => captureToScreenMs ?? []);
    const now: Totals = {
      sender: video,
      atMs: performance.now(),
      serverMs: atMs,
      upCapacityBytes: capacityBytes.up,
      downCapacityBytes: capacityBytes.down,
      encodedBytes: sum([...video.simulcastStats(), audio.stats()].map(({ bytesSent }) => bytesSent)),
      receivedBytes: sum(Object.values(stats.channels).map(({ payloadBytesReceived }) => payloadBytesReceived)),
      sentBytes: stats.bytesSent,
      repairBytes: stats.repairBytesSent,
      upLost: stats.packetsLost,
      upAcked: stats.packetsAcked,
      downLost: down?.packetsLost ?? 0,
      downAcked: down?.packetsAcked ?? 0,
      shown: sum(pictures.map(({ framesDecoded }) => framesDecoded)),
    };
    const previous = this.#history.at(-1) ?? now;
    this.#history = [...this.#history.slice(-WINDOW_SAMPLES).filter(({ sender }) => sender === video), now];
    const grown = (name: Total, since = this.#history[0] ?? now): number => now[name] - since[name];
    const capacity = (way: Direction): number | null =>
      ratio(grown(`${way}CapacityBytes`, previous) / 125, grown('serverMs', previous));
    const loss = (way: Direction): number | null =>
      ratio(100 * grown(`${way}Lost`), grown(`${way}Lost`) + grown(`${way}Acked`));
    return {
      seconds: now.atMs / 1000,
      upCapacityMegabits: capacity('up'),
      upTargetMegabits: stats.targetBitrate / 1e6,
      encodedMegabits: ratio(grown('encodedBytes') / 125, grown('atMs')),
      downCapacityMegabits: capacity('down'),
      downTargetMegabits: down ? down.targetBitrate / 1e6 : null,
      receivedMegabits: ratio(grown('receivedBytes') / 125, grown('atMs')),
      videoDelayMs: grown('shown', previous) > 0 ? ratio(sum(delaysMs), delaysMs.length) : null,
      roundTripMs: stats.rttMs ?? null,
      upLossPercent: loss('up'),
      downLossPercent: loss('down'),
      repairPercent: ratio(100 * grown('repairBytes'), grown('sentBytes')),
      framerate: ratio(1000 * grown('shown'), grown('atMs')),
    };
  }
}
