// Shared parity at work in a session. Only `shareParity` leads here, so it costs other applications no bytes.
import type { Discard } from '../api.js';
import type { Port } from '../port.js';
import { type DecodingBudget, EQUATION_STEPS } from '../receive/decoding-budget.js';
import type { OutgoingMessage } from '../send/outgoing-message.js';
import { pieceCount, Transfer } from '../send/transfer.js';
import type { Piece } from '../wire/data.js';
import { type DelayTrade, sharersForDelay } from './redundancy.js';
import {
  isSharedParity,
  MAX_SHARED_PIECES,
  SHARED_MESSAGES,
  SharedParityDecoder,
  sharedParity,
} from './shared-parity.js';
import { SharingOffer } from './sharing-offer.js';

/** Solving for four losses goes over a piece of shared parity about this many times. */
const DECODING_PASSES = 16;

/** A channel's last few messages, newest first, and the last that brought parity. */
interface SharingWindow {
  transfers: Transfer[];
  sharedAtNumber: number;
}

export class ParitySharing {
  readonly offer: SharingOffer;
  readonly #decoder: SharedParityDecoder = new SharedParityDecoder();
  /** By channel. */
  readonly #windows: SharingWindow[] = [];

  constructor(port: Port) {
    this.offer = new SharingOffer(port);
  }

  /** Cuts a message so that it shares parity, if that beats any of its own and the peer can read it. */
  cut(
    message: OutgoingMessage,
    maxDatagramBytes: number,
    trade: DelayTrade,
    leastMs: number,
    nowMs: number,
  ): Transfer | undefined {
    const sharers = sharersForDelay(trade, leastMs);
    const count = pieceCount(message.bytes, maxDatagramBytes - SHARED_MESSAGES, true);
    if (sharers === 0 || count > MAX_SHARED_PIECES || !this.offer.mayShare(nowMs)) return undefined;
    const transfer = new Transfer(message, count, 0);
    const { channelId, number } = message;
    const recent = this.#windows[channelId] ?? { transfers: [], sharedAtNumber: 0 };
    this.#windows[channelId] = recent;
    recent.transfers = [transfer, ...recent.transfers.filter((each) => number - each.message.number < SHARED_MESSAGES)];
    if (number - recent.sharedAtNumber < sharers) return transfer;
    recent.sharedAtNumber = number;
    const piecesByAge: Uint8Array[][] = [];
    // Those that have their fate need no cover.
    for (const each of recent.transfers) {
      if (each === transfer || each.isCurrent) piecesByAge[number - each.message.number] = each.pieces();
    }
    transfer.shared = sharedParity(number, piecesByAge);
    return transfer;
  }

  /** Gives `take` a piece that has arrived, unless it is shared parity, and then any that it mends. */
  accept(piece: Piece, budget: DecodingBudget, take: (piece: Piece) => Discard | undefined): Discard | undefined {
    const isShared = isSharedParity(piece);
    if (isShared && !budget.spend(DECODING_PASSES * (piece.body.length + EQUATION_STEPS))) return 'overLimit';
    const discard = isShared ? undefined : take(piece);
    if (!discard) this.#decoder.add(piece, take);
    return discard;
  }
}
