import type { CongestionController, ControllerFactory } from '@paceline/core';

/** The thesis's foil (3.1): a window of the required rate times the least smoothed RTT, whatever is lost. */
export function constantWindow(requiredBitrate: number): ControllerFactory {
  return {
    name: 'constant window',
    create({ path }): CongestionController {
      let leastRttMs = Infinity;
      return {
        pacingBitrate: Infinity,
        targetBitrate: Infinity,
        get windowBytes(): number {
          if (leastRttMs === Infinity) return 2 * path.maxPacketBytes;
          return (requiredBitrate * path.overheadFactor * leastRttMs) / 8000;
        },
        onFeedback(): void {
          if (path.hasRtt) leastRttMs = Math.min(leastRttMs, path.smoothedRttMs);
        },
      };
    },
  };
}
