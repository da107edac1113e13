import { checkChoice, checkKeys, checkRange, checkThat } from '@paceline/core';

export interface TearOptions {
  /** What counts as congestion. 'loss', the default, shares fairly with TCP; 'delay' suits lossy wireless links. */
  signal?: 'loss' | 'delay';
  /** How past epochs are averaged: 'smooth' (table 3.1) or 'quick' (table 6.1). By default 'quick' with 'delay'. */
  weights?: 'smooth' | 'quick';
  /**
   * With 'delay', the window shrinks once the RTT is over `highRttMs` (R2) and grows again once it is under
   * `lowRttMs` (R1). Give both or neither: by default they follow the path's base RTT.
   */
  lowRttMs?: number;
  highRttMs?: number;
}

export interface Thresholds {
  readonly lowRttMs: number;
  readonly highRttMs: number;
}

export interface TearSettings {
  readonly signal: 'loss' | 'delay';
  readonly weights: 'smooth' | 'quick';
  readonly thresholds: Thresholds | undefined;
}

const SIGNALS = ['loss', 'delay'] as const;
const WEIGHTS = ['smooth', 'quick'] as const;
const MAX_RTT_MS = 60_000;

export function resolveOptions(options: TearOptions): TearSettings {
  checkKeys('tear', options, ['signal', 'weights', 'lowRttMs', 'highRttMs']);
  const { signal = 'loss', weights = signal === 'delay' ? 'quick' : 'smooth' } = options;
  checkChoice('signal', signal, SIGNALS);
  checkChoice('weights', weights, WEIGHTS);
  if (options.lowRttMs === undefined && options.highRttMs === undefined) {
    return { signal, weights, thresholds: undefined };
  }
  checkThat('signal', signal, signal === 'delay', '"delay" when lowRttMs or highRttMs is given');
  const lowRttMs = checkRange('lowRttMs', options.lowRttMs, 1, MAX_RTT_MS);
  const highRttMs = checkRange('highRttMs', options.highRttMs, lowRttMs, MAX_RTT_MS);
  return { signal, weights, thresholds: { lowRttMs, highRttMs } };
}

/** As they travel to the peer: signal, weights, then R1 and R2 if they are fixed. */
export function encodeSettings({ signal, weights, thresholds }: TearSettings): number[] {
  const choices = [SIGNALS.indexOf(signal), WEIGHTS.indexOf(weights)];
  return thresholds ? [...choices, thresholds.lowRttMs, thresholds.highRttMs] : choices;
}

/** A peer's settings pass the same checks as a caller's options. */
export function decodeSettings(values: readonly number[]): TearSettings {
  checkChoice("the number of tear's settings", values.length, [2, 4]);
  const [signal = -1, weights = -1, lowRttMs, highRttMs] = values;
  return resolveOptions({
    signal: SIGNALS[checkChoice('signal', signal, [0, 1])],
    weights: WEIGHTS[checkChoice('weights', weights, [0, 1])],
    lowRttMs,
    highRttMs,
  });
}
