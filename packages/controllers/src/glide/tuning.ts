/** The values that no argument gives. They matter on rough links, and `npm run tune` searches for them. */
export interface Tuning {
  /** A responsive flow's estimate remembers this share of one feedback loop and one frame. */
  readonly memoryLoops: number;
  /** It paces at this multiple of the estimate, so that a frame can show a link that much faster. */
  readonly pacingGain: number;
  /** Of the usual jump in a packet's wait, this share is the wait for the radio's turn and not for capacity. */
  readonly turnShare: number;
  /** A swing of the queue up to this is the radio's ordinary scheduling, and endangers no frame. */
  readonly harmlessSwingMs: number;
  /** The queue's swing at which the whole link would be left idle. */
  readonly swingSpanMs: number;
  /** However wide the swing, the flow asks for this share of the capacity. */
  readonly leastUtilization: number;
  /** The target falls to nothing at a backlog of this many feedback loops. */
  readonly drainLoops: number;
  /** Each millisecond for which feedback is overdue counts as this many of backlog. */
  readonly overdueWeight: number;
}

export const TUNING: Tuning = {
  memoryLoops: 0.59,
  pacingGain: 4.4,
  turnShare: 0.52,
  harmlessSwingMs: 14,
  swingSpanMs: 23,
  leastUtilization: 0.25,
  drainLoops: 0.39,
  overdueWeight: 1.7,
};
