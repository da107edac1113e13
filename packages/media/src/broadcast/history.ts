import { type Frame, MAX_REFERENCE_DISTANCE } from '../wire/message.js';
import { rankOf } from './layer-meter.js';

/** Of the frames that can be decoded, and again of those that wait for their reference. */
export const MAX_KEPT_FRAMES: number = MAX_REFERENCE_DISTANCE + 1;
export const MAX_KEPT_BYTES: number = 8 << 20;

/** One copy serves every viewer. */
export interface KeptFrame {
  readonly number: number;
  /** Undefined for a key frame. */
  readonly reference: number | undefined;
  /** Infinity for a key frame. */
  readonly rank: number;
  /** The whole message, and a view through which it is renumbered for each viewer in turn. */
  readonly message: Uint8Array;
  readonly view: DataView;
  /** When it and all that it depends on had arrived. */
  readyAtMs: number;
}

/** Frames by number, of which the oldest go when there are too many. */
class Shelf extends Map<number, KeptFrame> {
  #bytes = 0;

  add(frame: KeptFrame): void {
    this.set(frame.number, frame);
    this.#bytes += frame.message.length;
    for (const oldest of this.values()) {
      if (this.size <= MAX_KEPT_FRAMES && this.#bytes <= MAX_KEPT_BYTES) break;
      this.remove(oldest);
    }
  }

  remove(frame: KeptFrame): void {
    this.delete(frame.number);
    this.#bytes -= frame.message.length;
  }
}

/** The recent frames of one stream, each after its reference. A viewer's queue is no more than a position in it. */
export class History {
  /** The newest key frame, and its position. */
  key: KeptFrame | undefined;
  keyPosition = 0;
  /** The position that the next frame will have. */
  end = 0;
  newestNumber = 0;
  /** Since when frames have come, and none could be decoded. */
  stuckSinceMs: number = Infinity;
  readonly #ready: Shelf = new Shelf();
  readonly #waiting: Shelf = new Shelf();
  /** The numbers of the ready frames, as a ring. */
  readonly #numbers: Float64Array = new Float64Array(MAX_KEPT_FRAMES);

  /** Undefined before the oldest frame that is kept, and from `end` on. */
  at(position: number): KeptFrame | undefined {
    const isKept = position < this.end && position >= this.end - this.#ready.size;
    return isKept ? this.#ready.get(this.#numbers[position % MAX_KEPT_FRAMES] as number) : undefined;
  }

  find(number: number): KeptFrame | undefined {
    return this.#ready.get(number);
  }

  add(frame: Frame, bytes: Uint8Array, nowMs: number): void {
    const { number } = frame;
    if (number <= (this.key?.number ?? -1) || this.#ready.has(number) || this.#waiting.has(number)) return;
    this.newestNumber = Math.max(this.newestNumber, number);
    const reference = frame.type === 'delta' ? frame.reference : undefined;
    const rank = reference === undefined ? Infinity : rankOf(number - reference);
    // Other listeners have the same bytes, and must not see them renumbered.
    const message = new Uint8Array(bytes);
    const kept = { number, reference, rank, message, view: new DataView(message.buffer), readyAtMs: nowMs };
    if (reference === undefined || this.#ready.has(reference)) {
      this.#admit(kept, nowMs);
    } else {
      this.#waiting.add(kept);
      this.stuckSinceMs = Math.min(this.stuckSinceMs, nowMs);
    }
  }

  #admit(frame: KeptFrame, nowMs: number): void {
    if (frame.reference === undefined) {
      this.key = frame;
      this.keyPosition = this.end;
    }
    this.#append(frame, nowMs);
    this.stuckSinceMs = Infinity;
    if (this.#waiting.size === 0) return;
    for (const waiting of [...this.#waiting.values()].sort((a, b) => a.number - b.number)) {
      const isOutdated = waiting.number < (this.key?.number ?? 0);
      if (!isOutdated && !this.#ready.has(waiting.reference as number)) continue;
      this.#waiting.remove(waiting);
      if (!isOutdated) this.#append(waiting, nowMs);
    }
  }

  #append(frame: KeptFrame, nowMs: number): void {
    frame.readyAtMs = nowMs;
    this.#numbers[this.end++ % MAX_KEPT_FRAMES] = frame.number;
    this.#ready.add(frame);
  }
}
