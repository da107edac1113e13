/** A gap this young may yet be filled by a retransmission, or passed by the key frame of a sender that saw it too. */
const PATIENCE_MS = 300;
const MIN_INTERVAL_MS = 500;
const MAX_INTERVAL_MS = 4000;

/** Says when a receiver that cannot decode asks for a key frame. It asks less often while asking does not help. */
export class RequestLimiter {
  #stuckSinceMs: number | undefined;
  #askedAtMs: number = -Infinity;
  #unansweredCount = 0;

  /** A frame has arrived, and still nothing can be decoded. True to ask now. */
  onStuck(nowMs: number, canBeMended: boolean): boolean {
    this.#stuckSinceMs ??= nowMs;
    if (canBeMended && nowMs - this.#stuckSinceMs < PATIENCE_MS) return false;
    const intervalMs = Math.min(MIN_INTERVAL_MS * 2 ** Math.max(0, this.#unansweredCount - 2), MAX_INTERVAL_MS);
    if (nowMs - this.#askedAtMs < intervalMs) return false;
    this.#askedAtMs = nowMs;
    this.#unansweredCount++;
    return true;
  }

  onDecodable(): void {
    this.#stuckSinceMs = undefined;
  }

  /** The decoder has put out a picture. */
  onDecoded(): void {
    this.#unansweredCount = 0;
  }
}
