import type { Alarm } from '../../time/alarm.js';
import type { VirtualClock } from '../../time/virtual-clock.js';

/** ns-2's, and within RFC 5681's limit. */
const ACK_DELAY_MS = 100;

/**
 * An ack tells of every packet that had arrived when it left, like SACK with no limit on blocks. It does so by saying
 * how far the receiver's log of out-of-order arrivals had got, so its size is constant.
 */
export class TcpReceiver {
  /** The first packet that has not arrived. */
  expected = 0;
  /** How many packets ever arrived out of order. */
  sackCount = 0;
  /** Those among them that the sender has yet to hear of, oldest first. */
  readonly sackLog: number[] = [];
  readonly #ahead = new Set<number>();
  readonly #delayedAck: Alarm | undefined;
  readonly #sendAck: () => void;

  constructor(clock: VirtualClock, delaysAcks: boolean, sendAck: () => void) {
    this.#sendAck = sendAck;
    this.#delayedAck = delaysAcks ? clock.createAlarm(sendAck) : undefined;
  }

  /** False for a packet that it has already. */
  receive(sequence: number, nowMs: number): boolean {
    const isRoutine = sequence === this.expected && this.#ahead.size === 0;
    const isNew = isRoutine || (sequence >= this.expected && !this.#ahead.has(sequence));
    if (sequence === this.expected) {
      do this.expected++;
      while (this.#ahead.size > 0 && this.#ahead.delete(this.expected));
    } else if (isNew) {
      this.#ahead.add(sequence);
      this.sackLog.push(sequence);
      this.sackCount++;
    }
    // RFC 5681, 4.2: every second packet is acked, and anything out of order at once.
    if (isRoutine && this.#delayedAck?.atMs === Infinity) {
      this.#delayedAck.set(nowMs + ACK_DELAY_MS);
    } else {
      this.#delayedAck?.set(Infinity);
      this.#sendAck();
    }
    return isNew;
  }

  close(): void {
    this.#delayedAck?.set(Infinity);
  }
}
