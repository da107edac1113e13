/** Every later frame depends on a key frame or a base frame. An upper frame can be lost without need of a key frame. */
export type FrameRole = 'key' | 'base' | 'upper';

/**
 * Capture stops while the send queue is long, so what waits through a stall is a few frames, which cost less to
 * finish than a key frame would.
 */
const REFERENCE_MAX_AGE_MS = 3000;
const UPPER_MAX_AGE_MS = 400;
/** A frame is given its sending time on top of its age, up to this. */
const MAX_EXTRA_AGE_MS = 2000;
/** A key frame is given more. On a link slower than the target, each that took its place would expire as well. */
const KEY_FRAME_SENDING_TIMES = 4;

/** How long a frame is worth sending and repairing. `chosenMs` is the application's `maxAgeMs`, if it gave one. */
export function frameMaxAgeMs(role: FrameRole, bytes: number, bitrate: number, chosenMs: number | undefined): number {
  const sendingMs = (8000 * bytes) / Math.max(bitrate, 1);
  const extraMs = role === 'key' ? KEY_FRAME_SENDING_TIMES * sendingMs : sendingMs;
  const ageMs = chosenMs ?? (role === 'upper' ? UPPER_MAX_AGE_MS : REFERENCE_MAX_AGE_MS);
  return ageMs + Math.min(extraMs, MAX_EXTRA_AGE_MS);
}
