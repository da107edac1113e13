import { allocate } from './allocation.js';
import type { SendQueue } from './send/send-queue.js';

/** Reconfiguring an encoder is not free, so small changes wait and tiny ones are not announced. */
const URGENT_CHANGE = 0.05;
const SMALL_CHANGE = 0.01;
const SMALL_CHANGE_INTERVAL_MS = 100;

/** Each channel's part of the session's target, and when a new target is worth an event. */
export class Targets {
  /** The channels that have a part. */
  readonly #members: SendQueue[] = [];
  #parts: number[] = [];
  #dividedBitrate = -1;
  #announcedBitrate: number;
  #announcedAtMs: number = -Infinity;
  #isRearranged = false;
  readonly #announcedParts: number[] = [];

  constructor(startBitrate: number) {
    this.#announcedBitrate = startBitrate;
  }

  /** For a channel that is new or has new settings. */
  admit(queue: SendQueue): void {
    if (!this.#members.includes(queue)) this.#members.push(queue);
    this.#dividedBitrate = -1;
    this.#isRearranged = true;
  }

  partOf(queue: SendQueue, totalBitrate: number): number {
    if (totalBitrate !== this.#dividedBitrate) {
      this.#dividedBitrate = totalBitrate;
      this.#parts = allocate(
        totalBitrate,
        this.#members.map((member) => member.settings),
      );
    }
    return this.#parts[this.#members.indexOf(queue)] ?? 0;
  }

  /** All are announced together, so that the parts last heard sum to no more than the whole last heard. */
  announce(totalBitrate: number, nowMs: number, tell: (bitrate: number, channelId?: number) => void): void {
    const threshold = nowMs - this.#announcedAtMs < SMALL_CHANGE_INTERVAL_MS ? URGENT_CHANGE : SMALL_CHANGE;
    const change = Math.abs(totalBitrate - this.#announcedBitrate);
    if (change <= threshold * this.#announcedBitrate && !this.#isRearranged) return;
    this.#isRearranged = false;
    this.#announcedAtMs = nowMs;
    this.#announcedBitrate = totalBitrate;
    if (change > 0) tell(totalBitrate);
    for (const queue of this.#members) {
      const part = this.partOf(queue, totalBitrate);
      if (part === this.#announcedParts[queue.id]) continue;
      this.#announcedParts[queue.id] = part;
      tell(part, queue.id);
    }
  }
}
