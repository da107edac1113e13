import type { CongestionController, ControllerFactory, ReceiverHalf, ReceiverHalfFactory } from 'paceline';

/** Reports how many packets were skipped since its last report. */
export const gapCounter: ReceiverHalfFactory = {
  name: 'gap-counter',
  create(): ReceiverHalf {
    let highest: number | undefined;
    let skipped = 0;
    return {
      onPacket({ sequence }): void {
        skipped += Math.max(sequence - (highest ?? sequence) - 1, 0);
        highest = Math.max(highest ?? sequence, sequence);
      },
      report(): number[] {
        const values = [skipped];
        skipped = 0;
        return values;
      },
    };
  },
};

/** Slows down on a report of any gap, and otherwise speeds up. */
const echo: ControllerFactory = {
  name: 'echo',
  receiver: { half: gapCounter, settings: [] },
  create({ startBitrate, path }): CongestionController {
    let bitrate = startBitrate;
    return {
      get pacingBitrate(): number {
        return bitrate;
      },
      get targetBitrate(): number {
        return bitrate;
      },
      // Reports come once per round trip, so the window allows for that. It stops the flow when they stop.
      get windowBytes(): number {
        return (bitrate / 8000) * 3 * path.smoothedRttMs + 2 * path.maxPacketBytes;
      },
      onFeedback(): void {},
      onReport([skipped]): void {
        const next = skipped ? bitrate * 0.85 : bitrate + 30_000;
        bitrate = Math.min(Math.max(next, path.minBitrate), path.maxBitrate);
      },
    };
  },
};

export default echo;
