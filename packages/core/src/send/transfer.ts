import { blockCount, blockIndexes, blockOf, PARITY_PREFIX_BYTES, parityRowOf } from '../repair/blocks.js';
import { addParity } from '../repair/reed-solomon.js';
import { SHARED_INDEX } from '../repair/shared-parity.js';
import { Writer } from '../wire/bytes.js';
import { PIECE_HEADER_BYTES, pieceHeaderBytes, WHOLE_HEADER_BYTES } from '../wire/data.js';
import type { OutgoingMessage } from './outgoing-message.js';

export function pieceCount(messageBytes: number, maxDatagramBytes: number, withParity: boolean): number {
  if (!withParity && messageBytes + WHOLE_HEADER_BYTES <= maxDatagramBytes) return 1;
  const roomBytes = maxDatagramBytes - PIECE_HEADER_BYTES - (withParity ? PARITY_PREFIX_BYTES : 0);
  return Math.max(1, Math.ceil(messageBytes / roomBytes));
}

interface CodedBlock {
  /** The acks that it still needs, and the losses that it can still bear. */
  needed: number;
  spare: number;
}

/** One cutting of a message into even pieces, and how each has fared. Without parity or loss it is a few counters. */
export class Transfer {
  readonly message: OutgoingMessage;
  readonly count: number;
  /** Packets in flight, or lost but still watched for. */
  openPackets = 0;
  /** Pieces below this have been sent once. */
  sentCount = 0;
  /** Lost pieces to send again. Never empty. */
  resends: number[] | undefined = undefined;
  /** Parity for this message and those before it, which goes last. Its fate is not the message's. */
  shared: Uint8Array | undefined = undefined;
  readonly #pieceBytes: number;
  #totalCount: number;
  #neededCount: number;
  readonly #blocks: CodedBlock[] | undefined;
  /** Of each piece that was lost, and so may be in flight twice: whether it has been acked since. */
  #lostPieces: Map<number, boolean> | undefined;

  /** `parityCount` is a multiple of the number of blocks. */
  constructor(message: OutgoingMessage, count: number, parityCount: number) {
    this.message = message;
    this.count = this.#neededCount = count;
    this.#pieceBytes = Math.ceil(message.bytes / count);
    this.#totalCount = count + parityCount;
    if (parityCount > 0) this.#blocks = codedBlocks(count, parityCount);
  }

  /** False once the message has its fate, or has been cut anew. */
  get isCurrent(): boolean {
    return this.message.transfer === this;
  }

  get isDelivered(): boolean {
    return this.#neededCount === 0;
  }

  /** The piece to send next, or -1. */
  nextIndex(): number {
    while (this.resends) {
      const index = this.resends[0] as number;
      if (this.#isWanted(index)) return index;
      this.#shiftResend();
    }
    if (this.sentCount < this.#totalCount) return this.sentCount;
    return this.shared && this.sentCount === this.count ? SHARED_INDEX : -1;
  }

  datagramBytes(index: number): number {
    const bodyBytes =
      index < this.count ? this.#pieceBytes : (this.shared?.length ?? this.#pieceBytes + PARITY_PREFIX_BYTES);
    return pieceHeaderBytes(index, this.count) + bodyBytes;
  }

  body(index: number): Uint8Array {
    const { count } = this;
    const { data } = this.message;
    const pieceBytes = this.#pieceBytes;
    if (index >= count) return this.shared ?? this.#parityBody(index);
    return count === 1 ? data : data.subarray(index * pieceBytes, (index + 1) * pieceBytes);
  }

  pieces(): Uint8Array[] {
    return Array.from({ length: this.count }, (_, index) => this.body(index));
  }

  onSent(): void {
    this.openPackets++;
    if (this.resends) this.#shiftResend();
    else this.sentCount++;
  }

  /** For when parity no longer fits a datagram or the deadline. */
  dropUnsentParity(): void {
    this.shared = undefined;
    this.#totalCount = Math.max(this.count, this.sentCount);
    for (const block of this.#blocks ?? []) block.spare = 0;
    while ((this.resends?.[0] ?? 0) >= this.count) this.#shiftResend();
  }

  onAcked(index: number): void {
    this.openPackets--;
    if (!this.#isWanted(index)) return;
    if (this.#lostPieces?.has(index)) this.#lostPieces.set(index, true);
    this.#neededCount--;
    const block = this.#blockOf(index);
    if (block) block.needed--;
  }

  /** True if no parity covers the loss, so that the message needs this piece again. */
  onLost(index: number): boolean {
    if (!this.#isWanted(index)) return false;
    this.#lostPieces ??= new Map();
    this.#lostPieces.set(index, false);
    const block = this.#blockOf(index);
    return !block || --block.spare < 0;
  }

  #blockOf(index: number): CodedBlock | undefined {
    return this.#blocks?.[blockOf(index, this.count)];
  }

  #isWanted(index: number): boolean {
    const block = this.#blockOf(index);
    return !this.#lostPieces?.get(index) && (block ? block.needed > 0 : index < this.count);
  }

  #shiftResend(): void {
    this.resends?.shift();
    if (this.resends?.length === 0) this.resends = undefined;
  }

  #parityBody(index: number): Uint8Array {
    const { count } = this;
    const body = new Uint8Array(PARITY_PREFIX_BYTES + this.#pieceBytes);
    new Writer(body, 0).u16(this.message.bytes - (count - 1) * this.#pieceBytes);
    const pieces = blockIndexes(blockOf(index, count), count).map((member) => this.body(member));
    addParity(body.subarray(PARITY_PREFIX_BYTES), parityRowOf(index, count), pieces);
    return body;
  }
}

function codedBlocks(count: number, parityCount: number): CodedBlock[] {
  const length = blockCount(count);
  return Array.from({ length }, (_, block) => ({
    needed: Math.ceil((count - block) / length),
    spare: parityCount / length,
  }));
}
