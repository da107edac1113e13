import { checkThat } from './checks.js';
import { blame } from './errors.js';
import type { ArrivedPacket, ReceiverHalf, ReceiverHalfFactory, ReceiverHalfStart } from './receiver-half.js';
import { MAX_RECEIVER_HALF_VALUES } from './wire/feedback.js';

/** On a LAN, once per RTT would be once per packet. */
export const MIN_RECEIVER_HALF_REPORT_INTERVAL_MS = 10;

export function checkReceiverHalfValues(name: string, values: readonly number[]): readonly number[] {
  const isValid = Array.isArray(values) && values.length <= MAX_RECEIVER_HALF_VALUES && values.every(Number.isFinite);
  checkThat(name, values, isValid, `an array of up to ${MAX_RECEIVER_HALF_VALUES} finite numbers`);
  return values;
}

/** Feeds a receiver half and says when its report is due, at whichever end it runs. Times are the receiver's. */
export class ReceiverHalfRunner {
  dueAtMs: number = Infinity;
  readonly #culprit: string;
  readonly #receiverHalf: ReceiverHalf;
  #reportedAtMs: number = -Infinity;

  constructor(factory: ReceiverHalfFactory, start: ReceiverHalfStart) {
    this.#culprit = `receiver half "${factory.name}"`;
    this.#receiverHalf = factory.create(start);
  }

  onPacket(packet: ArrivedPacket): void {
    try {
      this.#receiverHalf.onPacket(packet);
      const waitMs = this.#receiverHalf.urgent ? 0 : Math.max(packet.rttMs, MIN_RECEIVER_HALF_REPORT_INTERVAL_MS);
      this.dueAtMs = Math.min(this.dueAtMs, this.#reportedAtMs + waitMs);
    } catch (error) {
      throw blame('controller', this.#culprit, error);
    }
  }

  report(nowMs: number): readonly number[] {
    this.#reportedAtMs = nowMs;
    this.dueAtMs = Infinity;
    try {
      return checkReceiverHalfValues('its report', this.#receiverHalf.report(nowMs));
    } catch (error) {
      throw blame('controller', this.#culprit, error);
    }
  }
}
