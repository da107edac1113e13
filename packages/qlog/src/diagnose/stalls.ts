// A sender's log has no picture to watch, but it knows when its messages stopped getting through.
import { median } from '@paceline/core';
import type { CallLog, LoggedMessage, Period } from '../read/call-log.js';

/** WebRTC counts a freeze when a frame is this much later than usual. */
const LEAST_STALL_MS = 150;
/** A channel whose messages usually take longer is not live media. */
const MOST_LIVE_AGE_MS = 1000;

function stallsOfChannel(messages: readonly LoggedMessage[]): Period[] {
  const delivered = messages.filter(({ fate }) => fate === 'delivered');
  const usualAgeMs = median(delivered.map(({ settledAtMs, queuedAtMs }) => settledAtMs - queuedAtMs));
  if (usualAgeMs > MOST_LIVE_AGE_MS) return [];
  const stalls: Period[] = [];
  let deliveredAtMs: number = -Infinity;
  let dueAtMs: number | undefined;
  for (const { fate, queuedAtMs, settledAtMs } of messages.toSorted((a, b) => a.queuedAtMs - b.queuedAtMs)) {
    dueAtMs ??= Math.max(deliveredAtMs, queuedAtMs + usualAgeMs);
    if (fate !== 'delivered') continue;
    if (settledAtMs - dueAtMs >= LEAST_STALL_MS) stalls.push({ fromMs: dueAtMs, toMs: settledAtMs });
    deliveredAtMs = Math.max(deliveredAtMs, settledAtMs);
    dueAtMs = undefined;
  }
  return stalls;
}

/** The periods in which a channel had a message overdue, and delivered none. */
export function stallsOf({ messages }: CallLog): Period[] {
  const channelIds = new Set(messages.map(({ channelId }) => channelId));
  return [...channelIds].flatMap((id) => stallsOfChannel(messages.filter(({ channelId }) => channelId === id)));
}
