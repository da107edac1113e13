// Hand-made inputs for the tests of glide's parts.
export const BYTES = 1000;
export const RTT_MS = 40;
/** The peer's clock has an origin of its own. */
const OFFSET_MS = 86_400_000;

export const SOURCE = { frameMs: 1000 / 30, recentMs: 200 };

export const pathAt = (nowMs, more = {}) => ({
  nowMs,
  hasRtt: true,
  latestRttMs: RTT_MS,
  smoothedRttMs: RTT_MS,
  minRttMs: RTT_MS,
  maxPacketBytes: BYTES,
  minBitrate: 10e3,
  maxBitrate: 100e6,
  bytesInFlight: 0,
  queuedBytes: 0,
  ...more,
});

/** A packet that waited this long on the way out. */
export const acked = (sentAtMs, waitMs = 0, more = {}) => ({
  sequence: 0,
  bytes: BYTES,
  sentAtMs,
  arrivedAtMs: OFFSET_MS + sentAtMs + RTT_MS / 2 + waitMs,
  appLimited: false,
  timed: true,
  probe: undefined,
  ...more,
});

export const feedback = (more = {}) => ({ acked: [], lost: [], recovered: [], ...more });

/** What the delay estimator shows after a packet that waited this long on a quiet link. */
export const delayOf = (waitMs, more = {}) => ({
  waitMs,
  queueMs: waitMs,
  jitterMs: 2,
  frameJumpsMs: 0,
  freeMs: 0,
  swingMs: 0,
  roughness: 0,
  loopMs: RTT_MS,
  ...more,
});

/** Calls back for each step from one time until another. */
export function every(stepMs, fromMs, toMs, callback) {
  for (let atMs = fromMs; atMs < toMs; atMs += stepMs) callback(atMs);
}
