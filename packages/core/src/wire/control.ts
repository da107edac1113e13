import { MIN_DATAGRAM_BYTES } from '../limits.js';
import type { ReceiverHalfStart } from '../receiver-half.js';
import { Reader, Writer } from './bytes.js';
import { CONTROL, ENVELOPE_BYTES, seal } from './envelope.js';
import { MAX_RECEIVER_HALF_VALUES } from './feedback.js';

const CLOSE = 0;
const OFFER = 1;
const ANSWER = 2;
const SHARING_OFFER = 3;
const SHARING_ANSWER = 4;
const START_FIGURES = 4;

/** Asks the peer to run a receiver half. Each offer of a session has the next epoch, modulo 256. */
export interface Offer {
  readonly kind: 'offer';
  readonly epoch: number;
  readonly name: string;
  readonly start: ReceiverHalfStart;
}

export interface Answer {
  readonly kind: 'answer';
  readonly epoch: number;
  readonly accepted: boolean;
}

export interface Close {
  readonly kind: 'close';
  /** Cut at a character's end, to fit the smallest datagram. */
  readonly reason?: string;
}

/** Asks whether the peer reads shared parity, or says that this end does. */
export interface Sharing {
  readonly kind: 'sharing';
  readonly isAnswer: boolean;
}

export type ControlPacket = Close | Offer | Answer | Sharing;

export const isReceiverHalfName = (name: unknown): boolean => typeof name === 'string' && /^[ -~]{1,32}$/.test(name);

export function encodeControl(packet: ControlPacket): Uint8Array {
  const writer = new Writer(new Uint8Array(MIN_DATAGRAM_BYTES), ENVELOPE_BYTES);
  let subtype = CLOSE;
  if (packet.kind === 'answer') {
    subtype = ANSWER;
    writer.u8(packet.epoch);
    writer.u8(Number(packet.accepted));
  } else if (packet.kind === 'offer') {
    const { name, start } = packet;
    subtype = OFFER;
    writer.u8(packet.epoch);
    writer.u8(name.length);
    for (const character of name) writer.u8(character.charCodeAt(0));
    writer.floats([start.bitrate, start.rttMs, start.minRttMs, start.maxPacketBytes]);
    writer.floats(start.settings);
  } else if (packet.kind === 'sharing') {
    subtype = packet.isAnswer ? SHARING_ANSWER : SHARING_OFFER;
  } else if (packet.reason) {
    const { written } = new TextEncoder().encodeInto(packet.reason, writer.bytes.subarray(ENVELOPE_BYTES + 1));
    writer.u8(written);
    writer.offset += written;
  }
  return seal(writer.bytes.slice(0, writer.offset), CONTROL, subtype);
}

/** Bytes after the known fields are ignored, so that later versions can add some. */
export function decodeControl(datagram: Uint8Array): ControlPacket | 'malformed' | 'unsupported' {
  const subtype = datagram[1] as number;
  if (subtype === CLOSE) {
    const reason = datagram.subarray(ENVELOPE_BYTES + 1).slice(0, datagram[ENVELOPE_BYTES]);
    return { kind: 'close', reason: new TextDecoder().decode(reason) || undefined };
  }
  if (subtype > SHARING_ANSWER) return 'unsupported';
  if (subtype > ANSWER) return { kind: 'sharing', isAnswer: subtype === SHARING_ANSWER };
  const reader = new Reader(datagram, ENVELOPE_BYTES);
  const epoch = reader.u8();
  if (subtype === ANSWER) {
    const accepted = reader.u8() === 1;
    return reader.failed ? 'malformed' : { kind: 'answer', epoch, accepted };
  }
  let name = '';
  for (let left = reader.u8(); left > 0; left--) name += String.fromCharCode(reader.u8());
  const [bitrate = 0, rttMs = 0, minRttMs = 0, maxPacketBytes = 0] = reader.floats(START_FIGURES);
  const settings = reader.floats(MAX_RECEIVER_HALF_VALUES);
  if (reader.failed || !isReceiverHalfName(name) || Math.min(bitrate, rttMs, minRttMs, maxPacketBytes) <= 0)
    return 'malformed';
  return { kind: 'offer', epoch, name, start: { settings, bitrate, rttMs, minRttMs, maxPacketBytes } };
}
