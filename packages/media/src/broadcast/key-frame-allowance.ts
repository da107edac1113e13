import { type Encoding, KEY_FRAME_INTERVAL_MS } from './encoding.js';

const MAX_WAIT_MS = 8000;
/** A viewer who has a picture waits this long after the last key frame, so that more viewers share the next. */
const UNHURRIED_MS = 2000;

/** Every viewer of an encoding pays for its key frames. So each that one viewer causes doubles that viewer's wait. */
export class KeyFrameAllowance {
  readonly #waits: WeakMap<Encoding, { waitMs: number; untilMs: number }> = new WeakMap();

  take(encoding: Encoding, isUrgent: boolean, nowMs: number): boolean {
    if (!isUrgent && nowMs - (encoding.history.key?.readyAtMs ?? -Infinity) < UNHURRIED_MS) return false;
    const last = this.#waits.get(encoding);
    if (last && nowMs < last.untilMs) return false;
    const isRested = !last || nowMs - last.untilMs > MAX_WAIT_MS;
    const waitMs = isRested ? KEY_FRAME_INTERVAL_MS : Math.min(2 * last.waitMs, MAX_WAIT_MS);
    this.#waits.set(encoding, { waitMs, untilMs: nowMs + waitMs });
    return true;
  }
}
