import type { Bench } from './bench.js';

export interface Verdict {
  readonly passed: boolean;
  /** What was measured, and what was required. */
  readonly detail: string;
}

/**
 * Bounds are shares of `steadyBitrate`, the rate that the controller itself settles at on the clean link, so that a
 * design which holds back on purpose is judged as fairly as one that fills the link.
 */
export type Check = (bench: Bench, steadyBitrate: number) => Verdict;

/** By this second of a run, a controller is to have found its rate. */
export const SETTLED_S = 20;

export const kbps = (bitrate: number): string => `${Math.round(bitrate / 1000)} kbit/s`;

export const atLeast = (bitrate: number, leastBitrate: number, when: string): Verdict => ({
  passed: bitrate >= leastBitrate,
  detail: `it carried ${kbps(bitrate)} ${when}; at least ${kbps(leastBitrate)} is required`,
});

/** The first that failed, or else all that was measured. */
export const allOf = (...verdicts: Verdict[]): Verdict =>
  verdicts.find(({ passed }) => !passed) ?? {
    passed: true,
    detail: verdicts.map(({ detail }) => detail).join('. Then '),
  };
