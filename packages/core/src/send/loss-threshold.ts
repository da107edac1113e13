import type { Path } from './path.js';
import type { SentRecord } from './sent-record.js';

/** RFC 9002 §6.1; the three packets are also TFWC's margin. */
const PACKET_THRESHOLD = 3;
const TIME_THRESHOLD: number = 9 / 8;
const REORDER_MARGIN = 1.25;
const MAX_REORDER_MS = 250;
const REORDER_HALF_LIFE_MS = 10_000;

/** When a missing packet counts as lost. Like RACK (RFC 8985), it waits longer on a path that has reordered. */
export class LossThreshold {
  /** How long the peer may hold the news that a late packet has come. */
  holdMs = 0;
  readonly #path: Path;
  #reorderMs = 0;
  #reorderedAtMs = 0;

  constructor(path: Path) {
    this.#path = path;
  }

  /** A packet arrived after a later one, having taken `lateMs` longer. */
  onReordered(lateMs: number): void {
    const { maxReorderMs = MAX_REORDER_MS } = this.#path;
    this.#reorderMs = Math.min(Math.max(this.#windowMs(), lateMs * REORDER_MARGIN), maxReorderMs);
    this.#reorderedAtMs = this.#path.nowMs;
  }

  lostAtMs(record: SentRecord, newestAcked: SentRecord | undefined): number {
    const windowMs = this.#windowMs();
    // A transport that bounds its reordering does so in time, which leaves no need to count packets.
    const isOvertaken =
      newestAcked &&
      newestAcked.sequence - record.sequence >= (this.#path.maxReorderMs ? 1 : PACKET_THRESHOLD) &&
      newestAcked.sentAtMs - record.sentAtMs >= windowMs;
    if (isOvertaken) return -Infinity;
    const { latestRttMs, smoothedRttMs } = this.#path;
    return record.sentAtMs + TIME_THRESHOLD * Math.max(latestRttMs, smoothedRttMs) + windowMs + this.holdMs;
  }

  #windowMs(): number {
    if (this.#reorderMs === 0) return 0;
    const windowMs = this.#reorderMs / 2 ** Math.floor((this.#path.nowMs - this.#reorderedAtMs) / REORDER_HALF_LIFE_MS);
    return windowMs < 0.1 ? 0 : windowMs;
  }
}
