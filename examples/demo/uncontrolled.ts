import type { CongestionController, ControllerFactory } from 'paceline';

/** No window, no pacing and a fixed rate: what sending looks like with only QUIC's own controller underneath. */
export const uncontrolled = (targetBitrate: number): ControllerFactory => ({
  name: 'uncontrolled',
  create: (): CongestionController => ({
    windowBytes: Infinity,
    pacingBitrate: Infinity,
    targetBitrate,
    feedbackIntervalMs: 25,
    onFeedback(): void {},
  }),
});
