import { median } from '@paceline/core';

/** A frame that would wait longer than this for the encoder is only delay. */
const MAX_WAIT_MS = 100;
/** An encoder that is silent for this many of its frame times is not working on anything. */
const SILENT_FRAME_TIMES = 3;
const MAX_HELD_FRAMES = 64;
/** A load is the median of this many frames and this long, so that one hiccup of the host does not count. */
const LOAD_FRAMES = 5;
const LOAD_MS = 1000;

/**
 * The frames inside an encoder, and how long it takes over each. `encodeQueueSize` does not count them. Some encoders
 * hold frames until later ones push them out, and those are no sign of a slow one.
 */
export class EncoderBacklog<Order extends { readonly timestampUs: number; readonly atMs: number }> {
  #inside: Order[] = [];
  #heldCount = 0;
  #frameMs: number | undefined;
  #outputAtMs: number = -Infinity;
  #window = { sinceMs: Infinity, offeredCount: 0, framesMs: [] as number[] };

  get inside(): readonly Order[] {
    return this.#inside;
  }

  /** What the last frame took. Infinity before the first. */
  get frameMs(): number {
    return this.#frameMs ?? Infinity;
  }

  /** Call it once for each frame that the source offers. False if the encoder is backed up. */
  admits(nowMs: number): boolean {
    this.#window.sinceMs = Math.min(this.#window.sinceMs, nowMs);
    this.#window.offeredCount++;
    const working = this.#inside.slice(this.#heldCount);
    const [oldest, newest] = [working[0], working.at(-1)];
    if (!oldest || !newest || oldest === newest) return true;
    if (Math.max(nowMs - oldest.atMs, working.length * (this.#frameMs ?? 0)) <= MAX_WAIT_MS) return true;
    const silentMs = nowMs - Math.max(newest.atMs, this.#outputAtMs);
    if (silentMs < Math.max(MAX_WAIT_MS, SILENT_FRAME_TIMES * (this.#frameMs ?? MAX_WAIT_MS))) return false;
    // It holds these, or has dropped them. Doubling finds a deep pipeline in a few tries.
    this.#heldCount = Math.min(2 * this.#inside.length, MAX_HELD_FRAMES);
    this.#inside = this.#inside.slice(-MAX_HELD_FRAMES);
    return true;
  }

  onInput(order: Order): void {
    this.#inside.push(order);
  }

  /** Gives the order that a chunk answers. Frames before it were dropped. */
  onOutput(timestampUs: number, nowMs: number): Order | undefined {
    const index = Math.max(
      0,
      this.#inside.findIndex((order) => order.timestampUs === timestampUs),
    );
    const order = this.#inside.splice(0, index + 1).at(-1);
    if (!order) return undefined;
    this.#heldCount = Math.min(this.#heldCount, this.#inside.length);
    const pushedBy = this.#inside[this.#heldCount - 1] ?? order;
    this.#frameMs = nowMs - Math.max(pushedBy.atMs, this.#outputAtMs);
    this.#outputAtMs = nowMs;
    this.#window.framesMs.push(this.#frameMs);
    return order;
  }

  /** Now and then, the time that a frame takes over the time between frames. Above 1, the encoder falls behind. */
  takeLoad(nowMs: number): number | undefined {
    const { sinceMs, offeredCount, framesMs } = this.#window;
    if (framesMs.length < LOAD_FRAMES || nowMs - sinceMs < LOAD_MS) return undefined;
    this.forgetLoad();
    return (median(framesMs) * offeredCount) / (nowMs - sinceMs);
  }

  /** For a new size. */
  forgetLoad(): void {
    this.#window = { sinceMs: Infinity, offeredCount: 0, framesMs: [] };
  }
}
