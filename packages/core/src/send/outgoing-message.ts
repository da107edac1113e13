import type { Fate, Repair, SentMessage } from '../api.js';
import type { Transfer } from './transfer.js';

export class OutgoingMessage implements SentMessage {
  readonly channelId: number;
  readonly bytes: number;
  readonly queuedAtMs: number;
  fate: Fate | undefined = undefined;
  readonly maxAgeMs: number;
  readonly repair: Repair;
  /** Emptied once the fate is known, since the user may keep this object. */
  data: Uint8Array;
  unsentBytes: number;
  /** Both are given as the first piece leaves, so that messages which expire unsent use no number. */
  number = -1;
  transfer: Transfer | undefined = undefined;
  /** When a piece last left for the first time. */
  sentAtMs: number;
  /** It has lost a piece that nothing will replace, unless that piece is only late. */
  isDamaged = false;

  constructor(channelId: number, data: Uint8Array, queuedAtMs: number, maxAgeMs: number, repair: Repair) {
    this.channelId = channelId;
    this.data = data;
    this.bytes = this.unsentBytes = data.length;
    this.queuedAtMs = this.sentAtMs = queuedAtMs;
    this.maxAgeMs = maxAgeMs;
    this.repair = repair;
  }

  get deadlineMs(): number {
    return this.queuedAtMs + this.maxAgeMs;
  }
}
