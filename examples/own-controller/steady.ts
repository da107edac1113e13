import type { CongestionController, ControllerFactory } from 'paceline';

/** Grows its window while the queue is short, and shrinks it, once per round trip, on delay or loss. */
export default function steady({ maxQueueMs = 30 } = {}): ControllerFactory {
  return {
    name: 'steady',
    optionNames: ['maxQueueMs'],
    create({ startBitrate, path }): CongestionController {
      const leastBytes = 2 * path.maxPacketBytes;
      let windowBytes = Math.max((startBitrate / 8000) * path.smoothedRttMs, leastBytes);
      let calmFromSequence = 0;
      return {
        pacingBitrate: Infinity,
        get windowBytes(): number {
          return windowBytes;
        },
        get targetBitrate(): number {
          return (windowBytes * 8000) / Math.max(path.smoothedRttMs, 1);
        },
        onFeedback({ acked, lost }): void {
          const isQueued = path.latestRttMs - path.minRttMs > maxQueueMs;
          const warnings = isQueued ? [...lost, ...acked] : lost;
          if (warnings.some((packet) => packet.sequence >= calmFromSequence)) {
            windowBytes = Math.max(windowBytes * 0.7, leastBytes);
            calmFromSequence = path.nextSequence; // Packets already sent bring only old news.
          } else if (!isQueued) {
            for (const packet of acked) {
              if (!packet.appLimited) windowBytes += (packet.bytes * path.maxPacketBytes) / windowBytes;
            }
          }
        },
        figures: (): Record<string, number> => ({ windowPackets: windowBytes / path.maxPacketBytes }),
      };
    },
  };
}
