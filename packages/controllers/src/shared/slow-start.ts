import { checkChoice, checkRange } from '@paceline/core';

export const SLOW_STARTS = ['standard', 'byte-counting', 'decreasing-byte-counting'] as const;
export type SlowStart = (typeof SLOW_STARTS)[number];

export interface SlowStartOptions {
  /**
   * How the window grows when one feedback covers several packets: by one packet ('standard'), by all of them
   * ('byte-counting', the default), or from the second to the first as the window nears the threshold.
   */
  readonly slowStart?: SlowStart;
  /** The window at which the first slow start ends, if no loss ends it sooner. Unlimited unless given. */
  readonly slowStartThresholdBytes?: number;
}

export const SLOW_START_KEYS = ['slowStart', 'slowStartThresholdBytes'] as const;

export function checkSlowStart(options: SlowStartOptions): Required<SlowStartOptions> {
  const { slowStart = 'byte-counting', slowStartThresholdBytes = Infinity } = options;
  return {
    slowStart: checkChoice('slowStart', slowStart, SLOW_STARTS),
    slowStartThresholdBytes: checkRange('slowStartThresholdBytes', slowStartThresholdBytes, 1000, Infinity),
  };
}

/** The packets that one ack of `ackedPackets` adds to a window in slow start (Barakat, 7.4). */
export function slowStartIncrease(
  kind: SlowStart,
  ackedPackets: number,
  windowPackets: number,
  thresholdPackets: number,
): number {
  if (kind === 'byte-counting' || ackedPackets <= 1) return ackedPackets;
  if (kind === 'standard' || windowPackets >= thresholdPackets) return 1;
  // Barakat's d(W) runs from 1 to 2, for acks of two packets. Here it runs to however many the ack covers.
  const progress = windowPackets > 1 ? (windowPackets - 1) / (thresholdPackets - 1) : 0;
  return ackedPackets / (1 + (ackedPackets - 1) * progress);
}
