/** Input past these is refused. */
export const limits = {
  scenarioFileBytes: 2 ** 20,
  traceFileBytes: 32 * 2 ** 20,
  /** Of a recorded call that is used as a trace. */
  logFileBytes: 256 * 2 ** 20,
  /** Lists and objects inside one another, in a scenario or a trace. */
  nesting: 64,
  flows: 2000,
  hops: 16,
  durationMs: 48 * 3_600_000,
  bitrate: 10e9,
  /** On the links and in their queues. A packet counts as 1,500 bytes, and a session's as three times that. */
  bytesInFlight: 1.5e9,
  /** Samples in time, times the flows and links sampled. */
  seriesPoints: 2_000_000,
} as const;
