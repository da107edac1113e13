import { backlogMsOf } from '../simulcast/link-shares.js';

/** A target under this share of its last level is a dip. */
const DIP_SHARE = 0.9;
/** Less than a round of the relay's, so a dip must show twice in a row. A longer wait adds delay where links stall. */
const BRIEF_MS = 20;
/** More than about half a frame waiting shows that a dip is real. */
const MAX_BACKLOG_MS = 20;

/**
 * A viewer's rate as the publisher is told it. On a jittery link a controller dips its target whenever feedback is a
 * little late, so a dip is passed on only once it lasts or leaves a backlog.
 */
export class DipFilter {
  bitrate = 0;
  #dipSinceMs: number = Infinity;

  update(targetBitrate: number, queuedBytes: number, nowMs: number): void {
    const isDip = targetBitrate < DIP_SHARE * this.bitrate;
    this.#dipSinceMs = isDip ? Math.min(this.#dipSinceMs, nowMs) : Infinity;
    const isBrief = isDip && nowMs - this.#dipSinceMs < BRIEF_MS;
    if (!isBrief || backlogMsOf(queuedBytes, this.bitrate) >= MAX_BACKLOG_MS) this.bitrate = targetBitrate;
  }
}
