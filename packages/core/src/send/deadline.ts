import type { PathState } from '../controller.js';
import { REPAIR_HORIZON_MS } from '../limits.js';
import type { OutgoingMessage } from './outgoing-message.js';

/**
 * When what is unsent of a message can no longer arrive in time. At most half its age is set aside for the trip, so
 * that on a path longer than `maxAgeMs` messages are late rather than never sent.
 */
export const expiresAtMs = (message: OutgoingMessage, path: PathState): number =>
  message.deadlineMs - (path.hasRtt ? Math.min(path.minRttMs, message.maxAgeMs) / 2 : 0);

export function mayRetransmit(message: OutgoingMessage, path: PathState): boolean {
  if (message.repair === 'reliable') return true;
  if (message.repair !== 'retransmit' && message.repair !== 'auto') return false;
  return (
    path.nowMs + path.smoothedRttMs / 2 <= message.deadlineMs && path.nowMs <= message.sentAtMs + REPAIR_HORIZON_MS
  );
}
