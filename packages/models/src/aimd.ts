import { inRange, LARGEST, positive, refuse } from './checks.js';

/** A flow whose window grows linearly between loss events and shrinks by a factor at each. */
export interface AimdFlow {
  readonly rttMs: number;
  /** b: the window grows by one packet in this many round trips. 1 unless given. */
  readonly packetsPerAck?: number;
  /** ν: the share of the window that a loss event leaves. 0.5 unless given. */
  readonly decrease?: number;
}

/** Averages of a flow's rate over time. */
export interface RateMoments {
  readonly meanPacketsPerSecond: number;
  /** The standard deviation. */
  readonly deviationPacketsPerSecond: number;
  /** The mean of the rate's square, in (packets a second)². */
  readonly secondMoment: number;
}

export interface Aimd {
  readonly rttSeconds: number;
  readonly packetsPerAck: number;
  readonly decrease: number;
  /** α: what the rate gains in a second, in packets a second. */
  readonly slope: number;
}

export const AIMD_KEYS = ['rttMs', 'packetsPerAck', 'decrease'] as const;

export const readRttSeconds = (rttMs: number): number => positive('rttMs', rttMs) / 1000;

export const readPacketsPerAck = (packetsPerAck = 1): number => inRange('packetsPerAck', packetsPerAck, 1e-6, 1e6);

export function readAimd(flow: AimdFlow): Aimd {
  const rttSeconds = readRttSeconds(flow.rttMs);
  const packetsPerAck = readPacketsPerAck(flow.packetsPerAck);
  const { decrease = 0.5 } = flow;
  if (typeof decrease !== 'number' || !(decrease > 0 && decrease < 1)) {
    refuse('decrease', 'a number above 0 and below 1', decrease);
  }
  return { rttSeconds, packetsPerAck, decrease, slope: 1 / (packetsPerAck * rttSeconds ** 2) };
}

/** M: the rate at the window's limit. */
export function readMaxRate(maxWindowPackets: number, { rttSeconds }: Aimd): number {
  if (maxWindowPackets === Infinity) return Infinity;
  return inRange('maxWindowPackets', maxWindowPackets, 1e-6, LARGEST) / rttSeconds;
}

/** 1 − νⁿ, which keeps its digits when ν is close to 1. */
export const shareLost = (decrease: number, times: number): number => -Math.expm1(times * Math.log(decrease));

export const rateMoments = (mean: number, secondMoment: number): RateMoments => ({
  meanPacketsPerSecond: mean,
  deviationPacketsPerSecond: Math.sqrt(Math.max(secondMoment - mean ** 2, 0)),
  secondMoment,
});
