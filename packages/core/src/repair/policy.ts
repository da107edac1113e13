import type { Repair } from '../api.js';
import type { PathState } from '../controller.js';
import { REPAIR_HORIZON_MS } from '../limits.js';
import { blockCount } from './blocks.js';
import { chooseParity, type LossPattern } from './redundancy.js';

/** Beyond an RTT, a loss takes this long to show: the wait for a later packet, for its feedback and for the pacer. */
const DETECTION_MS = 20;

/** How many times a packet could be found lost, sent again and still arrive within `budgetMs`. */
export function retransmissionsWithin(budgetMs: number, path: PathState): number {
  const spareMs = Math.min(budgetMs, REPAIR_HORIZON_MS) - path.smoothedRttMs / 2;
  return Math.floor(spareMs / (path.smoothedRttMs + DETECTION_MS));
}

/**
 * Parity pieces for a message of `count` pieces. It goes by the message's whole time, not by what is left of it:
 * extra parity for one that has had to wait would only make the next wait longer.
 */
export function parityFor(repair: Repair, count: number, maxAgeMs: number, path: PathState, loss: LossPattern): number {
  if (repair !== 'fec' && repair !== 'auto') return 0;
  const retransmissions = repair === 'auto' ? Math.max(0, retransmissionsWithin(maxAgeMs, path)) : 0;
  const blocks = blockCount(count);
  return blocks * chooseParity(Math.ceil(count / blocks), loss, retransmissions);
}
