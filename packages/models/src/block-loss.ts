import { inRange, integerInRange, LARGEST, onlyKeys } from './checks.js';

/** A link that loses units (cells, frames or packets), and a code that sends them in blocks. */
export interface CodedLink {
  /** K: a block survives when this many of its units arrive. */
  readonly dataUnits: number;
  /** l: the share of units lost. */
  readonly unitLossRate: number;
  /** The mean length of a run of lost units, in Gilbert's model. Losses are independent unless it is given. */
  readonly meanBurstUnits?: number;
}

export interface Redundancy {
  /** R: the units added to each block. */
  readonly redundantUnits: number;
}

export const CODED_LINK_KEYS = ['dataUnits', 'unitLossRate', 'meanBurstUnits'] as const;
export const MAX_UNITS = 4096;

/** The chance that a block is lost (9.3.1, 9.4.1). Exact for bursts too, where eq. 9.7 allows one burst to a block. */
export function fecBlockLoss(options: CodedLink & Redundancy): number {
  onlyKeys('fecBlockLoss', options, [...CODED_LINK_KEYS, 'redundantUnits']);
  const redundantUnits = integerInRange('redundantUnits', options.redundantUnits, 0, MAX_UNITS);
  return blockLosses(options, redundantUnits)[redundantUnits] as number;
}

/** The block loss with 0, 1, … redundant units: the chance that fewer than K have arrived, as each is sent. */
export function blockLosses(link: CodedLink, maxRedundantUnits: number): number[] {
  const dataUnits = integerInRange('dataUnits', link.dataUnits, 1, MAX_UNITS);
  const { lossRate, goodToBad, stayBad } = readGilbert(link);
  // By the number of units that have arrived: the chance of that, with the last unit received or lost.
  const good = new Float64Array(dataUnits);
  const bad = new Float64Array(dataUnits);
  good[0] = 1 - lossRate;
  bad[0] = lossRate;

  const losses: number[] = [];
  for (let sent = 1; sent <= dataUnits + maxRedundantUnits; sent++) {
    let arriving = 0;
    let incomplete = 0;
    for (let arrived = 0; arrived < dataUnits; arrived++) {
      const wasGood = good[arrived] as number;
      const wasBad = bad[arrived] as number;
      const lost = wasGood * goodToBad + wasBad * stayBad;
      good[arrived] = arriving;
      bad[arrived] = lost;
      incomplete += arriving + lost;
      arriving = wasGood * (1 - goodToBad) + wasBad * (1 - stayBad);
    }
    if (sent >= dataUnits) losses.push(Math.min(incomplete, 1));
  }
  return losses;
}

function readGilbert(link: CodedLink): { lossRate: number; goodToBad: number; stayBad: number } {
  const lossRate = inRange('unitLossRate', link.unitLossRate, 0, 1);
  if (link.meanBurstUnits === undefined) return { lossRate, goodToBad: lossRate, stayBad: lossRate };
  // A received unit lies between any two bursts, so heavy loss cannot come in short ones.
  const odds = lossRate / (1 - lossRate);
  const name = odds > 1 ? `meanBurstUnits, at a unitLossRate of ${lossRate},` : 'meanBurstUnits';
  const meanBurstUnits = inRange(name, link.meanBurstUnits, Math.max(odds, 1), LARGEST);
  return { lossRate, goodToBad: odds / meanBurstUnits, stayBad: 1 - 1 / meanBurstUnits };
}
