import { RELIABLE_MESSAGE_UPKEEP_BYTES, RELIABLE_WINDOW_BYTES, RELIABLE_WINDOW_MESSAGES } from '../limits.js';
import type { OutgoingMessage } from './outgoing-message.js';

const sizeOf = (message: OutgoingMessage): number => message.bytes + RELIABLE_MESSAGE_UPKEEP_BYTES;

/**
 * Bounds what the peer must hold of reliable messages, over all channels. Of the messages that do not fit, the one of
 * the highest priority, and then the oldest, is first in line. Those behind it may pass only with what it does not need.
 */
export class ReliableWindow {
  firstInLine: OutgoingMessage | undefined;
  #firstPriority = 0;
  /** What may still pass it. */
  #spareBytes = 0;
  #bytes = 0;
  #messages = 0;

  /** Whether the message may begin. One that does not fit takes its place in line. */
  admits(message: OutgoingMessage, priority: number): boolean {
    const bytes = sizeOf(message);
    const first = this.firstInLine;
    const fits = this.#bytes + bytes <= RELIABLE_WINDOW_BYTES && this.#messages < RELIABLE_WINDOW_MESSAGES;
    if (
      first &&
      first !== message &&
      (priority - this.#firstPriority || first.receipt.queuedAtMs - message.receipt.queuedAtMs) <= 0
    ) {
      return fits && bytes <= this.#spareBytes;
    }
    if (!fits && first !== message) {
      this.firstInLine = message;
      this.#firstPriority = priority;
      this.#spareBytes = RELIABLE_WINDOW_BYTES - bytes;
    }
    return fits;
  }

  take(message: OutgoingMessage): void {
    if (message === this.firstInLine) this.firstInLine = undefined;
    this.#spareBytes -= sizeOf(message);
    this.#bytes += sizeOf(message);
    this.#messages++;
  }

  release(message: OutgoingMessage): void {
    this.#bytes -= sizeOf(message);
    this.#messages--;
  }
}
