import type { CongestionController, ControllerFactory } from 'paceline';

/** For a hop that is not under test: it sends everything at once. */
export const fixedRate = (targetBitrate: number): ControllerFactory => ({
  name: 'fixed-rate',
  create: (): CongestionController => ({
    targetBitrate,
    windowBytes: Infinity,
    pacingBitrate: Infinity,
    feedbackIntervalMs: 25,
    onFeedback(): void {},
  }),
});
