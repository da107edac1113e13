// Exports `stats()` through OpenTelemetry. Series are by controller, not by session, so their number stays small.
import type { Meter } from '@opentelemetry/api';
import type { Session, SessionStats } from 'paceline';

type Reading = (stats: SessionStats) => number | undefined;

const TOTALS: readonly [name: string, unit: string, read: Reading][] = [
  ['paceline.sent', 'By', (stats): number => stats.bytesSent],
  ['paceline.repair.sent', 'By', (stats): number => stats.repairBytesSent],
  ['paceline.packets.sent', '{packet}', (stats): number => stats.packetsSent],
  ['paceline.packets.lost', '{packet}', (stats): number => stats.packetsLost],
  ['paceline.messages.delivered', '{message}', (stats): number => stats.messages.delivered],
  ['paceline.messages.expired', '{message}', (stats): number => stats.messages.expired],
];

const LEVELS: readonly [name: string, unit: string, bounds: number[], read: Reading][] = [
  ['paceline.target', 'bit/s', [1e5, 3e5, 1e6, 3e6, 1e7], (stats): number => stats.targetBitrate],
  ['paceline.rtt', 'ms', [10, 25, 50, 100, 200, 400], (stats): number | undefined => stats.rttMs],
];

export interface SessionMetrics {
  watch(session: Session): void;
  /** Call it every few seconds. */
  sample(): void;
}

export function sessionMetrics(meter: Meter): SessionMetrics {
  const open = meter.createUpDownCounter('paceline.sessions', { unit: '{session}' });
  // Up and down, because `packetsLost` falls when a packet turns out only to have been late.
  const totals = TOTALS.map(([name, unit, read]) => ({ counter: meter.createUpDownCounter(name, { unit }), read }));
  const levels = LEVELS.map(([name, unit, explicitBucketBoundaries, read]) => ({
    histogram: meter.createHistogram(name, { unit, advice: { explicitBucketBoundaries } }),
    read,
  }));
  const lastStats = new Map<Session, SessionStats | undefined>();

  function record(session: Session): void {
    const last = lastStats.get(session);
    const stats = session.stats();
    const attributes = { controller: stats.controller };
    lastStats.set(session, stats);
    for (const { counter, read } of totals) counter.add((read(stats) ?? 0) - ((last && read(last)) ?? 0), attributes);
    for (const { histogram, read } of levels) {
      const level = read(stats);
      if (level !== undefined) histogram.record(level, attributes);
    }
  }

  return {
    watch(session: Session): void {
      open.add(1);
      lastStats.set(session, undefined);
      session.on('close', () => {
        record(session);
        lastStats.delete(session);
        open.add(-1);
      });
    },
    sample(): void {
      for (const session of lastStats.keys()) record(session);
    },
  };
}
