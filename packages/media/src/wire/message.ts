// The messages of a video channel. docs/broadcast.md specifies them.
import { checkInteger } from '@paceline/core';
import { MAX_CONFIG_BYTES, readConfig, writeConfig } from './decoder-config.js';

export const VERSION = 1;
export const MAX_REFERENCE_DISTANCE = 255;
export const STREAM_IDS: number = 2 ** 16;

const KEY = 0;
const DELTA = 1;
const REQUEST = 2;
/** Version and type, stream, number. */
const COMMON_BYTES = 7;
/** With the timestamp. */
const FRAME_BYTES: number = COMMON_BYTES + 8;
const DELTA_BYTES: number = FRAME_BYTES + 1;
const KEY_BYTES: number = FRAME_BYTES + 4;

interface Numbered {
  /** Each sender picks its own, so that a receiver sees when one takes over from another. */
  readonly streamId: number;
  readonly number: number;
}

interface Picture extends Numbered {
  readonly timestampUs: number;
  readonly data: Uint8Array;
}

export interface KeyFrame extends Picture {
  readonly type: 'key';
  readonly config: VideoDecoderConfig;
}

export interface DeltaFrame extends Picture {
  readonly type: 'delta';
  /** The number of the frame that must have been decoded before it. */
  readonly reference: number;
}

export type Frame = KeyFrame | DeltaFrame;

/** Its `number` is that of the newest frame that the receiver has seen. */
export interface KeyFrameRequest extends Numbered {
  readonly type: 'request';
}

export type Message = Frame | KeyFrameRequest;

/** unknown: a type that a later release added, which is safe to pass over. */
export type Unreadable = { readonly type: 'malformed' | 'otherVersion' | 'unknown' };

const MALFORMED: Unreadable = { type: 'malformed' };

export function writeMessage(message: Message): Uint8Array {
  if (message.type === 'request') return assemble(REQUEST, message, COMMON_BYTES, []).bytes;
  if (message.type === 'delta') {
    const distance = checkInteger('a reference', message.number - message.reference, 1, MAX_REFERENCE_DISTANCE);
    const { bytes, view } = assemble(DELTA, message, DELTA_BYTES, [message.data]);
    view.setUint8(FRAME_BYTES, distance);
    return bytes;
  }
  const { json, description } = writeConfig(message.config);
  const { bytes, view } = assemble(KEY, message, KEY_BYTES, [json, description, message.data]);
  view.setUint16(FRAME_BYTES, checkInteger("a configuration's length", json.length, 0, MAX_CONFIG_BYTES));
  view.setUint16(FRAME_BYTES + 2, checkInteger("a description's length", description.length, 0, 0xffff));
  return bytes;
}

function assemble(
  type: number,
  message: Message,
  headerBytes: number,
  parts: readonly Uint8Array[],
): { bytes: Uint8Array; view: DataView } {
  const bytes = new Uint8Array(parts.reduce((total, part) => total + part.length, headerBytes));
  const view = new DataView(bytes.buffer);
  view.setUint8(0, (VERSION << 4) | type);
  view.setUint16(1, message.streamId);
  view.setUint32(3, message.number);
  if (message.type !== 'request') view.setBigInt64(COMMON_BYTES, BigInt(message.timestampUs));
  let offset = headerBytes;
  for (const part of parts) {
    bytes.set(part, offset);
    offset += part.length;
  }
  return { bytes, view };
}

/** Never throws. What it returns holds views of `bytes`. */
export function readMessage(bytes: Uint8Array): Message | Unreadable {
  if (bytes.length === 0) return MALFORMED;
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  if (view.getUint8(0) >> 4 !== VERSION) return { type: 'otherVersion' };
  const type = view.getUint8(0) & 15;
  if (type > REQUEST) return { type: 'unknown' };
  if (bytes.length < COMMON_BYTES) return MALFORMED;
  const numbered = { streamId: view.getUint16(1), number: view.getUint32(3) };
  if (type === REQUEST) return { type: 'request', ...numbered };

  if (bytes.length <= (type === KEY ? KEY_BYTES : DELTA_BYTES)) return MALFORMED;
  const timestampUs = Number(view.getBigInt64(COMMON_BYTES));
  if (!Number.isSafeInteger(timestampUs)) return MALFORMED;
  if (type === DELTA) {
    const reference = numbered.number - view.getUint8(FRAME_BYTES);
    if (reference < 0 || reference === numbered.number) return MALFORMED;
    return { type: 'delta', ...numbered, timestampUs, reference, data: bytes.subarray(DELTA_BYTES) };
  }
  const descriptionAt = KEY_BYTES + view.getUint16(FRAME_BYTES);
  const dataAt = descriptionAt + view.getUint16(FRAME_BYTES + 2);
  if (dataAt >= bytes.length) return MALFORMED;
  const config = readConfig(bytes.subarray(KEY_BYTES, descriptionAt), bytes.subarray(descriptionAt, dataAt));
  return config ? { type: 'key', ...numbered, timestampUs, config, data: bytes.subarray(dataAt) } : MALFORMED;
}

/** For a sender, which need not parse the frames that come the other way. */
export function readRequest(bytes: Uint8Array): KeyFrameRequest | undefined {
  const message = bytes[0] === ((VERSION << 4) | REQUEST) ? readMessage(bytes) : undefined;
  return message?.type === 'request' ? message : undefined;
}

/** Gives a written frame another place, in another stream. Its reference is a distance, and so moves with it. */
export function renumber(frame: DataView, streamId: number, number: number): void {
  frame.setUint16(1, streamId);
  frame.setUint32(3, number);
}
