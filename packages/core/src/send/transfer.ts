import { blockCount, blockIndexes, blockOf, PARITY_PREFIX_BYTES, parityRowOf } from '../repair/blocks.js';
import { addParity } from '../repair/reed-solomon.js';
import { Writer } from '../wire/bytes.js';
import { PIECE_HEADER_BYTES, pieceHeaderBytes, WHOLE_HEADER_BYTES } from '../wire/data.js';
import type { OutgoingMessage } from './outgoing-message.js';

export function pieceCount(messageBytes: number, maxDatagramBytes: number, withParity: boolean): number {
  if (!withParity && messageBytes + WHOLE_HEADER_BYTES <= maxDatagramBytes) return 1;
  const roomBytes = maxDatagramBytes - PIECE_HEADER_BYTES - (withParity ? PARITY_PREFIX_BYTES : 0);
  return Math.max(1, Math.ceil(messageBytes / roomBytes));
}

/** One cutting of a message into even pieces, and how each has fared. */
export class Transfer {
  readonly message: OutgoingMessage;
  readonly count: number;
  /** Packets in flight, or lost but still watched for. */
  openPackets = 0;
  /** Pieces below this have been sent once. */
  sentCount = 0;
  /** Lost pieces to send again. */
  resends: number[] = [];
  readonly #pieceBytes: number;
  #totalCount: number;
  #blocksLeft: number;
  readonly #isAcked: boolean[] = [];
  /** By block: the acks that it still needs, and the losses that it can still bear. */
  readonly #needed: number[] = [];
  readonly #spare: number[] = [];

  /** `parityCount` is the same for every block. */
  constructor(message: OutgoingMessage, count: number, parityCount: number) {
    this.message = message;
    this.count = count;
    this.#pieceBytes = Math.ceil(message.bytes / count);
    this.#totalCount = count + parityCount;
    const blocks = blockCount(count);
    this.#blocksLeft = blocks;
    for (let block = 0; block < blocks; block++) {
      this.#needed.push(Math.ceil((count - block) / blocks));
      this.#spare.push(parityCount / blocks);
    }
  }

  /** False once the message has its fate, or has been cut anew. */
  get isCurrent(): boolean {
    return this.message.transfer === this;
  }

  get isDelivered(): boolean {
    return this.#blocksLeft === 0;
  }

  /** The piece to send next, or -1. */
  nextIndex(): number {
    while (this.resends.length > 0) {
      const index = this.resends[0] as number;
      if (this.#isWanted(index)) return index;
      this.resends.shift();
    }
    return this.sentCount < this.#totalCount ? this.sentCount : -1;
  }

  datagramBytes(index: number): number {
    return pieceHeaderBytes(index, this.count) + this.#pieceBytes + (index < this.count ? 0 : PARITY_PREFIX_BYTES);
  }

  body(index: number): Uint8Array {
    const { count } = this;
    const { data } = this.message;
    if (index < count)
      return count === 1 ? data : data.subarray(index * this.#pieceBytes, (index + 1) * this.#pieceBytes);
    const body = new Uint8Array(PARITY_PREFIX_BYTES + this.#pieceBytes);
    new Writer(body, 0).u16(data.length - (count - 1) * this.#pieceBytes);
    const pieces = blockIndexes(blockOf(index, count), count).map((member) => this.body(member));
    addParity(body.subarray(PARITY_PREFIX_BYTES), parityRowOf(index, count), pieces);
    return body;
  }

  onSent(): void {
    this.openPackets++;
    if (this.resends.length > 0) this.resends.shift();
    else this.#isAcked[this.sentCount++] = false;
  }

  /** For when parity no longer fits a datagram or the deadline. */
  dropUnsentParity(): void {
    this.#totalCount = Math.max(this.count, this.sentCount);
    this.#spare.fill(0);
    this.resends = this.resends.filter((index) => index < this.count);
  }

  onAcked(index: number): void {
    this.openPackets--;
    if (this.#isAcked[index]) return;
    this.#isAcked[index] = true;
    const block = blockOf(index, this.count);
    const needed = (this.#needed[block] as number) - 1;
    this.#needed[block] = needed;
    if (needed === 0) this.#blocksLeft--;
  }

  /** True if the parity no longer covers the losses, so that the message needs this piece again. */
  onLost(index: number): boolean {
    if (!this.#isWanted(index)) return false;
    const block = blockOf(index, this.count);
    const spare = this.#spare[block] as number;
    if (spare > 0) this.#spare[block] = spare - 1;
    return spare <= 0;
  }

  #isWanted(index: number): boolean {
    return !this.#isAcked[index] && (this.#needed[blockOf(index, this.count)] as number) > 0;
  }
}
