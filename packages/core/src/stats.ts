import type { SessionStats } from './api.js';
import type { Engine } from './engine.js';
import type { Targets } from './targets.js';

const ifFinite = (value: number): number | undefined => (value === Infinity ? undefined : value);

/** A snapshot that shares nothing with the session. */
export function readStats(engine: Engine, targets: Targets): SessionStats {
  const { counters, path, sender, outbox } = engine;
  const { host, placement } = sender;
  let figures: Record<string, number> = {};
  try {
    figures = host.figures();
  } catch (error) {
    engine.close(error as Error);
  }
  const channels: SessionStats['channels'] = {};
  for (const queue of outbox.queues) {
    const { queuedBytes, counters: counts } = queue;
    channels[queue.id] = {
      targetBitrate: targets.partOf(queue),
      queuedBytes,
      ...counts,
      messages: { ...counts.messages },
    };
  }
  return {
    controller: host.name,
    figures,
    receiverHalf: placement && (placement.isAtPeer ? 'peer' : 'local'),
    targetBitrate: sender.targetBitrate,
    pacingBitrate: ifFinite(host.pacingBitrate),
    windowBytes: ifFinite(host.windowBytes),
    rttMs: path.hasRtt ? path.smoothedRttMs : undefined,
    minRttMs: path.hasRtt ? path.minRttMs : undefined,
    bytesInFlight: path.bytesInFlight,
    queuedBytes: path.queuedBytes,
    lossRate: outbox.loss.lossRate,
    stalled: sender.isBroken,
    limit: engine.transport.isWindowLimited && !sender.isBroken ? 'transport' : sender.limit,
    ...counters,
    messages: { ...counters.messages },
    discarded: { ...counters.discarded },
    channels,
  };
}
