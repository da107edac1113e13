import { Envelope } from './envelope.js';

const USUAL_FRAME_RATE = 30;
/** A picture begins with a key frame and a cold encoder, whose delay will not come again. */
const STARTING_FRAMES = 30;
/** From the start of a frame's decoding to the screen. */
const DISPLAY_MS = 20;
/** Sound does not wait for the last of this. Viewers notice a late picture from 45 ms (ITU-R BT.1359). */
const UNNOTICED_MS = 20;
/** A picture that is further from the sound than this is stamped by another clock, and goes its own way. */
const MAX_APART_MS = 1000;
/** Sound stops waiting for a picture that has stopped. */
const PICTURE_TIMEOUT_MS = 2000;

/** Has the picture follow the sound, and tells how late the sound must be for that. An offset is a time less a timestamp. */
export class LipSync {
  readonly #offsetsMs: Envelope = new Envelope(USUAL_FRAME_RATE);
  #latest = { timestampMs: NaN, atMs: -Infinity };
  #frames = 0;

  /** At which sound should be heard, at the earliest. */
  pictureOffsetMs(nowMs: number): number {
    if (nowMs - this.#latest.atMs > PICTURE_TIMEOUT_MS) this.#offsetsMs.clear();
    return this.#offsetsMs.level + DISPLAY_MS - UNNOTICED_MS;
  }

  /** `heardOffsetMs` is that of the sound, while there is any. */
  scheduleFrame(timestampMs: number, aloneAtMs: number, heardOffsetMs: number | undefined): number {
    const inStepAtMs = timestampMs + (heardOffsetMs ?? Infinity) - DISPLAY_MS;
    if (Math.abs(inStepAtMs - aloneAtMs) > MAX_APART_MS) return aloneAtMs;
    const isNew = timestampMs !== this.#latest.timestampMs;
    if (isNew && ++this.#frames > STARTING_FRAMES) this.#offsetsMs.add(aloneAtMs - timestampMs);
    this.#latest = { timestampMs, atMs: aloneAtMs };
    return inStepAtMs;
  }
}
