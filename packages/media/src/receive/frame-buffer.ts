import { type Frame, MAX_REFERENCE_DISTANCE } from '../wire/message.js';

export const MAX_HELD_FRAMES = 256;
export const MAX_HELD_BYTES: number = 16 << 20;

interface Held {
  readonly frame: Frame;
  readonly bytes: number;
  readonly arrivedAtMs: number;
  readonly wasOvertaken: boolean;
}

export interface Decodable {
  readonly frame: Frame;
  /** When it and all that it depends on had arrived. */
  readonly readyAtMs: number;
  /** A later frame came before it, so it was late for a repair and not for a queue. */
  readonly wasOvertaken: boolean;
}

/** Puts one stream's frames in order, and gives out only those whose reference it gave out before. */
export class FrameBuffer {
  /** Frames that arrived and will never be given out. */
  droppedCount = 0;
  /** The highest number seen. */
  newestNumber = 0;
  readonly #maxWaitMs: number;
  /** In order of number. */
  #held: Held[] = [];
  #heldBytes = 0;
  #takenNumber = -1;
  /** `readyAtMs` by number, of what the decoder has been given since its last key frame. */
  readonly #references: Map<number, number> = new Map();

  constructor(maxWaitMs: number) {
    this.#maxWaitMs = maxWaitMs;
  }

  /** False when only a key frame can help. */
  get hasReferences(): boolean {
    return this.#references.size > 0;
  }

  /** `bytes` is all that the frame keeps alive. False for a duplicate, or a frame whose turn has passed. */
  add(frame: Frame, bytes: number, nowMs: number): boolean {
    const after = this.#held.findIndex((held) => held.frame.number >= frame.number);
    if (frame.number <= this.#takenNumber || this.#held[after]?.frame.number === frame.number) {
      this.droppedCount++;
      return false;
    }
    this.newestNumber = Math.max(this.newestNumber, frame.number);
    this.#held.splice(after < 0 ? this.#held.length : after, 0, {
      frame,
      bytes,
      arrivedAtMs: nowMs,
      wasOvertaken: after >= 0,
    });
    this.#heldBytes += bytes;
    while (this.#held.length > MAX_HELD_FRAMES || this.#heldBytes > MAX_HELD_BYTES) this.#dropFirst(1);
    return true;
  }

  /** The earliest frame that can be decoded. Any before it may yet be mended, until it is taken. */
  peek(nowMs: number): Decodable | undefined {
    while (this.#held[0] && nowMs - this.#held[0].arrivedAtMs > this.#maxWaitMs) this.#dropFirst(1);
    for (const { frame, arrivedAtMs, wasOvertaken } of this.#held) {
      const referenceAtMs = frame.type === 'key' ? -Infinity : this.#references.get(frame.reference);
      if (referenceAtMs !== undefined) return { frame, readyAtMs: Math.max(arrivedAtMs, referenceAtMs), wasOvertaken };
    }
    return undefined;
  }

  /** What `peek` gave is going to the decoder. */
  take({ frame, readyAtMs }: Decodable): void {
    this.#dropFirst(this.#held.findIndex((held) => held.frame === frame));
    this.#heldBytes -= this.#held.shift()?.bytes ?? 0;
    this.#takenNumber = frame.number;
    for (const number of this.#references.keys()) {
      if (frame.type === 'delta' && number > frame.number - MAX_REFERENCE_DISTANCE) break;
      this.#references.delete(number);
    }
    this.#references.set(frame.number, readyAtMs);
  }

  /** The decoder has lost its state. */
  forgetReferences(): void {
    this.#references.clear();
  }

  /** Makes ready for another stream, with numbers of its own. */
  clear(): void {
    this.#dropFirst(this.#held.length);
    this.forgetReferences();
    this.#takenNumber = -1;
    this.newestNumber = 0;
  }

  #dropFirst(count: number): void {
    for (const { bytes } of this.#held.splice(0, count)) this.#heldBytes -= bytes;
    this.droppedCount += count;
  }
}
