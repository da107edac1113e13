import type { Repair } from '../api.js';
import type { PathState } from '../controller.js';
import { REPAIR_HORIZON_MS } from '../limits.js';
import { blockCount } from './blocks.js';
import { chooseParity, type LossPattern } from './redundancy.js';

/** Beyond an RTT, a loss takes this long to show: the wait for a later packet, for its feedback and for the pacer. */
const DETECTION_MS = 20;

/** How many times a packet sent now could be found lost, sent again and still arrive by the deadline. */
export function retransmissionsLeft(deadlineMs: number, path: PathState): number {
  const spareMs = Math.min(deadlineMs - path.nowMs, REPAIR_HORIZON_MS) - path.smoothedRttMs / 2;
  return Math.floor(spareMs / (path.smoothedRttMs + DETECTION_MS));
}

/** Parity pieces for a message of `count` pieces that is about to start. */
export function parityFor(
  repair: Repair,
  count: number,
  deadlineMs: number,
  path: PathState,
  loss: LossPattern,
): number {
  if (repair !== 'fec' && repair !== 'auto') return 0;
  const retransmissions = repair === 'auto' ? Math.max(0, retransmissionsLeft(deadlineMs, path)) : 0;
  const blocks = blockCount(count);
  return blocks * chooseParity(Math.ceil(count / blocks), loss, retransmissions);
}
