import type { Fate, Repair, SentMessage } from '../api.js';
import { pooledCopy, recycle } from '../util/pool.js';
import type { Transfer } from './transfer.js';

const NO_DATA: Uint8Array = /* @__PURE__ */ new Uint8Array(0);

export class OutgoingMessage {
  /** What the user sees of it, and may keep. */
  readonly receipt: { -readonly [Key in keyof SentMessage]: SentMessage[Key] };
  readonly channelId: number;
  readonly bytes: number;
  readonly deadlineMs: number;
  fate: Fate | undefined = undefined;
  readonly maxAgeMs: number;
  readonly repair: Repair;
  unsentBytes: number;
  /** Both are given as the first piece leaves, so that messages which expire unsent use no number. */
  number = -1;
  transfer: Transfer | undefined = undefined;
  /** When a piece last left for the first time. */
  sentAtMs: number;
  /** It has lost a piece that nothing will replace, unless that piece is only late. */
  isDamaged = false;
  #data: Uint8Array;

  constructor(channelId: number, data: Uint8Array, queuedAtMs: number, maxAgeMs: number, repair: Repair) {
    this.channelId = channelId;
    this.#data = pooledCopy(data);
    this.bytes = this.unsentBytes = data.length;
    this.sentAtMs = queuedAtMs;
    this.deadlineMs = queuedAtMs + maxAgeMs;
    this.maxAgeMs = maxAgeMs;
    this.repair = repair;
    this.receipt = { channelId, bytes: data.length, queuedAtMs, fate: undefined };
  }

  get data(): Uint8Array {
    return this.#data;
  }

  /** Once nothing more of it will be sent. */
  releaseData(): void {
    if (this.#data !== NO_DATA) recycle(this.#data);
    this.#data = NO_DATA;
  }

  settle(fate: Fate): void {
    this.fate = this.receipt.fate = fate;
    this.transfer = undefined;
    this.releaseData();
  }
}
