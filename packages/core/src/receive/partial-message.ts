import type { Discard } from '../api.js';
import { MAX_MESSAGE_BYTES } from '../limits.js';
import { blockCount, blockIndexes, blockOf, PARITY_PREFIX_BYTES, parityRowOf } from '../repair/blocks.js';
import { MAX_PARITY_ROWS, recover } from '../repair/reed-solomon.js';
import { pooledBytes, pooledCopy, recycle } from '../util/pool.js';
import { Reader } from '../wire/bytes.js';
import type { Piece } from '../wire/data.js';
import { type DecodingBudget, EQUATION_STEPS } from './decoding-budget.js';

/** What holding a piece costs beyond its bytes, so that a flood of empty ones meets the limit too. */
export const PIECE_UPKEEP_BYTES = 160;
/** The pieces of one message. It holds only what has come: the peer's word on the count allocates nothing. */
export class PartialMessage {
  readonly count: number;
  heldBytes: number = 2 * PIECE_UPKEEP_BYTES;
  touchedAtMs = 0;
  readonly #pieces: Map<number, Uint8Array> = new Map();
  /** By block, then by row. */
  #parity: Map<number, Map<number, Uint8Array>> | undefined;
  /** Of every piece but the last. */
  #pieceBytes: number | undefined;
  #lastPieceBytes: number | undefined;

  constructor(count: number) {
    this.count = count;
  }

  get isComplete(): boolean {
    return this.#pieces.size === this.count;
  }

  /** Says why not, if the piece was not taken. */
  add({ index, body }: Piece, budget: DecodingBudget): Discard | undefined {
    const { count } = this;
    const block = blockOf(index, count);
    if (index < count) {
      const isLast = index === count - 1;
      if (!this.#agree(isLast ? undefined : body.length, isLast ? body.length : undefined)) return 'malformed';
      this.#hold(this.#pieces, index, body);
    } else {
      const row = parityRowOf(index, count);
      const parity = body.subarray(PARITY_PREFIX_BYTES);
      if (row >= MAX_PARITY_ROWS || parity.length === 0) return 'malformed';
      if (!this.#agree(parity.length, new Reader(body, 0).u16())) return 'malformed';
      if (!this.#lacksMoreThan(block, 0)) return undefined;
      // Paid for now, since the piece that sets off the decoding may be any of the block's.
      if (!budget.spend(((parity.length + EQUATION_STEPS) * count) / blockCount(count))) return 'overLimit';
      this.#parity ??= new Map();
      const rows = this.#parity.get(block) ?? new Map<number, Uint8Array>();
      this.#parity.set(block, rows);
      this.#hold(rows, row, parity);
    }
    this.#rebuild(block);
    return undefined;
  }

  /** The last use of it. */
  join(): Uint8Array {
    const pieceBytes = this.#pieceBytes ?? 0;
    const message = new Uint8Array((this.count - 1) * pieceBytes + (this.#lastPieceBytes ?? 0));
    for (let index = 0; index < this.count; index++) {
      const piece = this.#pieces.get(index) as Uint8Array;
      message.set(piece, index * pieceBytes);
      recycle(piece);
    }
    return message;
  }

  /** Learns the two sizes, or holds the peer to what it said of them before. */
  #agree(claimedPieceBytes: number | undefined, claimedLastBytes: number | undefined): boolean {
    const pieceBytes = this.#pieceBytes ?? claimedPieceBytes;
    const lastBytes = this.#lastPieceBytes ?? claimedLastBytes;
    if ((claimedPieceBytes ?? pieceBytes) !== pieceBytes || (claimedLastBytes ?? lastBytes) !== lastBytes) return false;
    if (pieceBytes !== undefined) {
      const leastLastBytes = lastBytes ?? 0;
      if (leastLastBytes > pieceBytes || (this.count - 1) * pieceBytes + leastLastBytes > MAX_MESSAGE_BYTES)
        return false;
    }
    this.#pieceBytes = pieceBytes;
    this.#lastPieceBytes = lastBytes;
    return true;
  }

  #hold(store: Map<number, Uint8Array>, key: number, bytes: Uint8Array): void {
    if (store.has(key)) return;
    store.set(key, pooledCopy(bytes));
    this.heldBytes += pooledBytes(bytes.length) + PIECE_UPKEEP_BYTES;
  }

  #lacksMoreThan(block: number, pieces: number): boolean {
    let missing = 0;
    for (let index = block; index < this.count && missing <= pieces; index += blockCount(this.count)) {
      if (!this.#pieces.has(index)) missing++;
    }
    return missing > pieces;
  }

  #rebuild(block: number): void {
    const rows = this.#parity?.get(block);
    if (!rows || this.#lacksMoreThan(block, rows.size)) return;
    const indexes = blockIndexes(block, this.count);
    const missing = indexes.filter((index) => !this.#pieces.has(index));
    // The rebuilt pieces take the place of the parity, so `heldBytes` stands.
    this.#parity?.delete(block);
    const known = indexes.map((index) => this.#pieces.get(index));
    recover(known, rows).forEach((piece, at) => {
      const index = missing[at] as number;
      this.#pieces.set(index, pooledCopy(index === this.count - 1 ? piece.subarray(0, this.#lastPieceBytes) : piece));
    });
    rows.forEach(recycle);
  }
}
