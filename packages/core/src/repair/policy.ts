import { clamp } from '../checks.js';
import type { PathState } from '../controller.js';
import { REPAIR_HORIZON_MS } from '../limits.js';
import type { OutgoingMessage } from '../send/outgoing-message.js';
import { pieceCount, Transfer } from '../send/transfer.js';
import { blockCount } from './blocks.js';
import type { LossModel } from './loss-model.js';
import type { ParitySharing } from './parity-sharing.js';
import { chooseParity, isWorthTwoCopies, parityCostsMs } from './redundancy.js';

/** Beyond an RTT, a loss takes this long to show: the wait for a later packet, for its feedback and for the pacer. */
const DETECTION_MS = 20;
const INTERVAL_MEMORY_MESSAGES = 16;
/** Messages that come closer together than this are likely parts of one frame, which is late or on time as one. */
const MIN_INTERVAL_MS = 10;
const MAX_INTERVAL_MS = 200;
/** Where more than this of what is sent again was only late, the first copy is the second chance. */
const MAX_LATE_SHARE = 0.5;

const retransmitMs = (path: PathState): number => path.smoothedRttMs + DETECTION_MS;

/** How many times a packet could be found lost, sent again and still arrive within `budgetMs`. */
function retransmissionsWithin(budgetMs: number, path: PathState): number {
  const spareMs = Math.min(budgetMs, REPAIR_HORIZON_MS) - path.smoothedRttMs / 2;
  return Math.floor(spareMs / retransmitMs(path));
}

/** Decides what parity one channel's messages get, and how often a lost piece is sent again. */
export class RepairPolicy {
  readonly #path: PathState;
  readonly #loss: LossModel;
  /** The mean time between messages. */
  #intervalMs: number = MAX_INTERVAL_MS;
  #queuedAtMs = 0;

  constructor(path: PathState, loss: LossModel) {
    this.#path = path;
    this.#loss = loss;
  }

  /**
   * Cuts a numbered message into pieces and parity. It goes by the message's whole time, not by what is left of it:
   * extra parity for one that has had to wait would only make the next wait longer.
   */
  cut(message: OutgoingMessage, maxDatagramBytes: number, sharing: ParitySharing | undefined): Transfer {
    const { repair, bytes, maxAgeMs } = message;
    const path = this.#path;
    if ((repair !== 'fec' && repair !== 'auto') || !this.#hasRoomForParity(bytes)) {
      return new Transfer(message, pieceCount(bytes, maxDatagramBytes, false), 0);
    }
    const count = pieceCount(bytes, maxDatagramBytes, true);
    const blocks = blockCount(count);
    const blockPieces = Math.ceil(count / blocks);
    const retransmissions = repair === 'auto' ? Math.max(0, retransmissionsWithin(maxAgeMs, path)) : 0;
    let rows = chooseParity(blockPieces, this.#loss, retransmissions);
    // A message with no deadline is in no hurry.
    if (retransmissions > 0 && maxAgeMs < Infinity) {
      this.#measureInterval(message.receipt.queuedAtMs);
      const trade = {
        dataPieces: blockPieces,
        pattern: this.#loss,
        intervalMs: this.#intervalMs,
        retransmitMs: retransmitMs(path),
      };
      const costsMs = parityCostsMs(trade);
      const leastMs = Math.min(...costsMs);
      const shared = rows === 0 && sharing?.cut(message, maxDatagramBytes, trade, leastMs, path.nowMs);
      if (shared) return shared;
      rows = Math.max(rows, costsMs.indexOf(leastMs));
    }
    // A piece's index has 16 bits.
    rows = Math.min(rows, Math.floor((2 ** 16 - count) / blocks));
    return new Transfer(message, pieceCount(bytes, maxDatagramBytes, rows > 0), rows * blocks);
  }

  /** The last chance is worth a second copy, and so is one whose loss would hold up many messages. */
  resendsTwice({ message, count }: Transfer): boolean {
    const path = this.#path;
    if (message.maxAgeMs === Infinity) return false;
    if (retransmissionsWithin(message.deadlineMs - path.nowMs, path) < 1) return true;
    if (message.repair !== 'auto' || this.#loss.lateShare > MAX_LATE_SHARE) return false;
    return isWorthTwoCopies(count, this.#loss, this.#intervalMs, retransmitMs(path));
  }

  /** Where the rate's limits leave no room for parity, the source cannot make any, and data that waits goes first. */
  #hasRoomForParity(bytes: number): boolean {
    const { minBitrate, maxBitrate, queuedBytes } = this.#path;
    return bytes > 0 && (minBitrate < maxBitrate || queuedBytes <= bytes);
  }

  #measureInterval(queuedAtMs: number): void {
    const sinceMs = clamp(queuedAtMs - this.#queuedAtMs, MIN_INTERVAL_MS, MAX_INTERVAL_MS);
    this.#queuedAtMs = queuedAtMs;
    this.#intervalMs += (sinceMs - this.#intervalMs) / INTERVAL_MEMORY_MESSAGES;
  }
}
