import type { ChannelSettings } from './settings.js';
import { sum } from './statistics.js';

export type Claim = Pick<ChannelSettings, 'priority' | 'weight' | 'minBitrate' | 'maxBitrate'>;

/**
 * Divides a rate by weight, each part within its bounds. If the minimums do not all fit, the higher priorities get
 * theirs first. Parts are rounded down, so they never sum to more than the whole.
 */
export function allocate(totalBitrate: number, claims: readonly Claim[]): number[] {
  const minimums = (isCounted: (claim: Claim) => boolean): number =>
    sum(claims.filter(isCounted).map((claim) => claim.minBitrate));
  if (minimums(() => true) >= totalBitrate) {
    return claims.map(({ priority, minBitrate }) => {
      const leftBitrate = Math.max(0, totalBitrate - minimums((other) => other.priority > priority));
      const wantedBitrate = minimums((other) => other.priority === priority);
      return Math.floor(wantedBitrate > leftBitrate ? (minBitrate * leftBitrate) / wantedBitrate : minBitrate);
    });
  }

  // The sum is piecewise linear in the rate per unit of weight, and bends where a part meets a bound.
  const partsAt = (level: number): number[] =>
    claims.map((claim) => Math.min(Math.max(level * claim.weight, claim.minBitrate), claim.maxBitrate, totalBitrate));
  const bends = claims
    .flatMap((claim) => [claim.minBitrate / claim.weight, Math.min(claim.maxBitrate, totalBitrate) / claim.weight])
    .sort((a, b) => a - b);
  let level = 0;
  for (const bend of bends) {
    const below = sum(partsAt(level));
    const above = sum(partsAt(bend));
    if (above > totalBitrate) {
      level += ((bend - level) * (totalBitrate - below)) / (above - below);
      break;
    }
    level = bend;
  }
  // The nudge keeps a part that is whole but for rounding from losing one.
  return partsAt(level).map((part) => Math.floor(part + 1e-6));
}
