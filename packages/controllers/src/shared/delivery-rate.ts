import { type AckedPacket, checkRange } from '@paceline/core';

/** Marks are at least this share of the span apart, which bounds their number. */
const MARK_SPACING = 1 / 8;

interface Mark {
  readonly bytes: number;
  readonly sentAtMs: number;
  readonly arrivedAtMs: number;
}

/** The rate at which packets have lately reached the peer. */
export class DeliveryRate {
  /** 0 until two packets have arrived. */
  bitrate = 0;
  /** Whether the source ran dry at some time in the measured span. */
  appLimited = false;
  readonly #marks: Mark[] = [];
  #bytes = 0;
  #ranDryAtMs = -Infinity;

  /** Measures over the last `spanMs` or a little more, or over all that there is. */
  update(
    acked: readonly Pick<AckedPacket, 'bytes' | 'sentAtMs' | 'arrivedAtMs' | 'appLimited'>[],
    spanMs: number,
  ): void {
    checkRange('spanMs', spanMs, 0, Infinity);
    const newest = acked.at(-1);
    if (!newest) return;
    const marks = this.#marks;
    for (const { bytes, sentAtMs, arrivedAtMs, appLimited } of acked) {
      this.#bytes += bytes;
      if (appLimited) this.#ranDryAtMs = Math.max(this.#ranDryAtMs, sentAtMs);
      const last = marks.at(-1);
      if (!last || sentAtMs - last.sentAtMs >= spanMs * MARK_SPACING) {
        marks.push({ bytes: this.#bytes, sentAtMs, arrivedAtMs });
      }
    }
    while (marks[1] && newest.sentAtMs - marks[1].sentAtMs >= spanMs) marks.shift();

    const oldest = marks[0] as Mark;
    // Packets that a link bunches up arrive faster than they left, which says nothing of the path.
    const elapsedMs = Math.max(newest.arrivedAtMs - oldest.arrivedAtMs, newest.sentAtMs - oldest.sentAtMs);
    if (elapsedMs <= 0) return;
    this.bitrate = ((this.#bytes - oldest.bytes) * 8000) / Math.max(elapsedMs, spanMs / 2);
    this.appLimited = this.#ranDryAtMs >= oldest.sentAtMs;
  }
}
