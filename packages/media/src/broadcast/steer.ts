import type { Source } from './source.js';
import type { Subscription } from './subscription.js';

/**
 * The main encoding follows the slowest of the viewers who have at least this share of the fastest one's rate.
 * Estimates of equal links differ by about that much, and to follow the highest would leave all others short.
 */
const FOLLOWED_SHARE = 0.85;

/** One round of a broadcast's decisions: what each viewer gets, and what is asked of the publisher. */
export function steer(source: Source, subscriptions: readonly Subscription[], nowMs: number): void {
  const { encodings } = source;
  const { follows = false, desiredBitrate = 0 } = source.offer(nowMs) ?? {};
  const bitrates = subscriptions.map((subscription) => subscription.measureMainBitrate(nowMs));
  const fastestBitrate = bitrates.reduce((fastest, bitrate) => Math.max(fastest, bitrate), 0);
  let bitrate = fastestBitrate;
  let backlogMs = Infinity;
  let overdueMs = subscriptions.length > 0 ? Infinity : 0;
  for (const encoding of encodings) encoding.viewerCount = 0;
  for (const [index, subscription] of subscriptions.entries()) {
    const ownBitrate = bitrates[index] as number;
    const isAmongFastest = ownBitrate >= FOLLOWED_SHARE * fastestBitrate;
    if (isAmongFastest) bitrate = Math.min(bitrate, ownBitrate);
    subscription.steer({ encodings, isFollowed: follows && isAmongFastest, desiredBitrate, nowMs });
    // The publisher skips frames for a backlog or an outage only if every viewer has one.
    backlogMs = Math.min(backlogMs, subscription.backlogMs);
    if (overdueMs > 0) overdueMs = Math.min(overdueMs, subscription.overdueMs);
  }
  for (const subscription of subscriptions) subscription.wantKeyFrames(encodings, nowMs);
  const wantsLayers = subscriptions.length > 1 || subscriptions.some(({ wantsLayers }) => wantsLayers);
  source.ask({ bitrate, backlogMs: backlogMs < Infinity ? backlogMs : 0, overdueMs, wantsLayers }, nowMs);
}
