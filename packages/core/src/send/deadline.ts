import type { PathState } from '../controller.js';
import { REPAIR_HORIZON_MS } from '../limits.js';
import type { OutgoingMessage } from './outgoing-message.js';

/**
 * When what is unsent of a message can no longer arrive in time. One that has not begun and holds up others must also
 * have time to leave, at the rate in flight: else each message of a backlog would begin too late and be cut short.
 * At most half its age is set aside, so that on a path longer than `maxAgeMs` messages are late rather than never sent.
 */
export function expiresAtMs(message: OutgoingMessage, path: PathState): number {
  if (!path.hasRtt) return message.deadlineMs;
  const holdsUpOthers = !message.transfer && path.queuedBytes > message.bytes && path.bytesInFlight > 0;
  const sendingMs = holdsUpOthers ? (message.bytes / path.bytesInFlight) * path.smoothedRttMs : 0;
  return message.deadlineMs - Math.min(path.minRttMs / 2 + sendingMs, message.maxAgeMs / 2);
}

export function mayRetransmit(message: OutgoingMessage, path: PathState): boolean {
  if (message.repair === 'reliable') return true;
  if (message.repair !== 'retransmit' && message.repair !== 'auto') return false;
  return (
    path.nowMs + path.smoothedRttMs / 2 <= message.deadlineMs && path.nowMs <= message.sentAtMs + REPAIR_HORIZON_MS
  );
}
