// The messages of a sound channel. docs/call.md specifies them.
import { VERSION } from '../wire/message.js';

export const FRAME_MS = 20;
/** Opus decodes to this rate, whatever it was given. */
export const SAMPLE_RATE = 48_000;
export const MAX_FRAMES_PER_MESSAGE = 4;

/** Video has the lower types, so that one is never taken for the other. */
const SOUND: number = (VERSION << 4) | 8;
/** Version and type, stream, number, timestamp. */
const HEADER_BYTES = 15;
const LENGTH_BYTES = 2;

export interface SoundFrame {
  readonly number: number;
  /** When its first sample was captured. */
  readonly timestampMs: number;
  /** An Opus packet. */
  readonly data: Uint8Array;
}

export interface SoundMessage {
  readonly streamId: number;
  /** The newest first, and then copies of those just before it. */
  readonly frames: readonly SoundFrame[];
}

export const messageBytes = (frameBytes: number, frames: number): number =>
  HEADER_BYTES + frames * (LENGTH_BYTES + frameBytes);

export function writeSound({ streamId, frames }: SoundMessage): Uint8Array {
  const { number, timestampMs } = frames[0] as SoundFrame;
  const bytes = new Uint8Array(frames.reduce((total, { data }) => total + LENGTH_BYTES + data.length, HEADER_BYTES));
  const view = new DataView(bytes.buffer);
  view.setUint8(0, SOUND);
  view.setUint16(1, streamId);
  view.setUint32(3, number);
  view.setBigInt64(7, BigInt(Math.round(1000 * timestampMs)));
  let at = HEADER_BYTES;
  for (const { data } of frames) {
    view.setUint16(at, data.length);
    bytes.set(data, at + LENGTH_BYTES);
    at += LENGTH_BYTES + data.length;
  }
  return bytes;
}

/** 'unknown' is a type that a later release added, which is safe to pass over. */
export function readSound(bytes: Uint8Array): SoundMessage | 'unknown' | 'unreadable' {
  const [type = 0] = bytes;
  if (type > SOUND && type >> 4 === VERSION) return 'unknown';
  if (type !== SOUND || bytes.length <= HEADER_BYTES) return 'unreadable';
  const view = new DataView(bytes.buffer, bytes.byteOffset, bytes.length);
  const timestampUs = Number(view.getBigInt64(7));
  if (!Number.isSafeInteger(timestampUs)) return 'unreadable';
  const frames: SoundFrame[] = [];
  for (let at = HEADER_BYTES; at < bytes.length && frames.length < MAX_FRAMES_PER_MESSAGE; ) {
    const start = at + LENGTH_BYTES;
    at = start + (start <= bytes.length ? view.getUint16(at) : 0);
    if (at === start || at > bytes.length) return 'unreadable';
    frames.push({
      number: view.getUint32(3) - frames.length,
      timestampMs: timestampUs / 1000 - FRAME_MS * frames.length,
      data: bytes.slice(start, at),
    });
  }
  return { streamId: view.getUint16(1), frames };
}
