import { datagramArena } from '../util/arena.js';
import { Reader, Writer } from './bytes.js';
import { ENVELOPE_BYTES, FLAG, PIECE, PING, seal, TYPE_MASK, WHOLE } from './envelope.js';
import { fromByteFloat, toByteFloatDown, toByteFloatUp } from './numbers.js';

export const PING_BYTES = 8;
export const WHOLE_HEADER_BYTES = 12;
export const PIECE_HEADER_BYTES = 16;

const ORDERED = 0x80;
const RESERVED = 0x40;
const CHANNEL_MASK = 0x3f;

/** What every packet that wants acknowledging carries. */
export interface PacketHeader {
  /** Only the low 24 bits travel. */
  readonly number: number;
  /** The ack of acks: the sender has had news of every packet more than this many before this one. */
  readonly unsettledCount: number;
  /** The receiver half is to see this packet. */
  readonly forReceiverHalf: boolean;
  /** How soon feedback is due; with `forReceiverHalf`, the sender's latest RTT. */
  readonly reportWithinMs: number;
}

/** A message, or a part of one. An index from `count` up is parity. */
export interface Piece {
  readonly channelId: number;
  readonly ordered: boolean;
  /** Counts each channel's messages from 0. Only the low 24 bits travel. */
  readonly messageNumber: number;
  readonly index: number;
  readonly count: number;
  readonly body: Uint8Array;
}

export interface DataPacket extends PacketHeader {
  readonly kind: 'data';
  /** Undefined in a ping and in padding. */
  readonly piece: Piece | undefined;
}

export const pieceHeaderBytes = (index: number, count: number): number =>
  count === 1 && index === 0 ? WHOLE_HEADER_BYTES : PIECE_HEADER_BYTES;

function finish(datagram: Uint8Array, type: number, header: PacketHeader): Uint8Array {
  const writer = new Writer(datagram, ENVELOPE_BYTES);
  writer.u24(header.number);
  writer.u8(toByteFloatUp(header.unsettledCount));
  return seal(datagram, header.forReceiverHalf ? type | FLAG : type, toByteFloatDown(header.reportWithinMs));
}

export function encodePing(header: PacketHeader, bytes: number): Uint8Array {
  return finish(datagramArena.take(bytes), PING, header);
}

export function encodePiece(header: PacketHeader, piece: Piece): Uint8Array {
  const headerBytes = pieceHeaderBytes(piece.index, piece.count);
  const datagram = datagramArena.take(headerBytes + piece.body.length);
  const writer = new Writer(datagram, PING_BYTES);
  writer.u8(piece.ordered ? piece.channelId | ORDERED : piece.channelId);
  writer.u24(piece.messageNumber);
  if (headerBytes === PIECE_HEADER_BYTES) {
    writer.u16(piece.index);
    writer.u16(piece.count);
  }
  datagram.set(piece.body, headerBytes);
  return finish(datagram, headerBytes === PIECE_HEADER_BYTES ? PIECE : WHOLE, header);
}

export function decodeData(datagram: Uint8Array): DataPacket | 'malformed' | 'unsupported' {
  const reader = new Reader(datagram, 0);
  const first = reader.u8();
  const reportWithinMs = fromByteFloat(reader.u8());
  reader.offset = ENVELOPE_BYTES;
  const number = reader.u24();
  const unsettledCount = fromByteFloat(reader.u8());
  const type = first & TYPE_MASK;
  let piece: Piece | undefined;
  if (type !== PING) {
    const channel = reader.u8();
    if (channel & RESERVED) return 'unsupported';
    const messageNumber = reader.u24();
    const index = type === PIECE ? reader.u16() : 0;
    const count = type === PIECE ? reader.u16() : 1;
    const body = datagram.subarray(reader.offset);
    if (count === 0) return 'malformed';
    piece = { channelId: channel & CHANNEL_MASK, ordered: channel >= ORDERED, messageNumber, index, count, body };
  }
  if (reader.failed) return 'malformed';
  return { kind: 'data', number, unsettledCount, forReceiverHalf: (first & FLAG) !== 0, reportWithinMs, piece };
}
