import { type Shape, shapeOf } from './shape.js';

/** Loads are an encoder's time for a frame over the time between frames. */
const BEHIND_LOAD = 1.15;
const EASY_LOAD = 0.75;
/** A codec that cannot keep up at this size gives way to a faster one, if there is one. */
const LEAST_GOOD_HEIGHT = 360;
const RETRY_AFTER_MS = 10_000;
const MAX_RETRY_AFTER_MS = 160_000;

const heightOf = ({ width, height }: Shape): number => Math.min(width, height);

/** Finds the codec and the sizes that this machine takes and keeps up with. */
export class Formats {
  /** Best first. */
  readonly #codecs: string[];
  /** Largest first. */
  readonly #heights: readonly number[];
  readonly #refusedIds: Set<string> = new Set();
  readonly #workedIds: Set<string> = new Set();
  #maxHeight: number = Infinity;
  #hardAtMs = 0;
  #retryAfterMs: number = RETRY_AFTER_MS / 2;

  constructor(codecs: readonly string[], heights: readonly number[]) {
    this.#codecs = [...codecs];
    this.#heights = heights.toSorted((a, b) => b - a);
  }

  get codec(): string {
    return this.#codecs[0] as string;
  }

  /** Undefined while the encoder keeps up. */
  get maxHeight(): number | undefined {
    return this.#maxHeight === Infinity ? undefined : this.#maxHeight;
  }

  /** The wanted size or the nearest that may work, smaller if possible. Undefined if every one was refused. */
  choose(frame: VideoFrame, wantedHeight: number): Shape | undefined {
    const most = Math.min(wantedHeight, this.#maxHeight);
    const heights = this.#heights;
    for (const height of [...heights.filter((each) => each <= most), ...heights.toReversed()]) {
      const shape = shapeOf(frame, height);
      if (!this.#refusedIds.has(shape.id)) return shape;
    }
    return this.#nextCodec() ? this.choose(frame, wantedHeight) : undefined;
  }

  onWorked(shape: Shape): void {
    this.#workedIds.add(shape.id);
  }

  /** True if the size is to blame. Browsers do not agree on what to call a size that is too large. */
  onFailure(shape: Shape, errorName: unknown): boolean {
    const isOnlyHere = this.#workedIds.size > 0 && !this.#workedIds.has(shape.id);
    const isRefusal = errorName === 'NotSupportedError' || (isOnlyHere && errorName !== 'QuotaExceededError');
    if (isRefusal) this.#refusedIds.add(shape.id);
    return isRefusal;
  }

  /** An encoder's time is taken to go with the number of pixels. */
  onLoad(load: number, shape: Shape, nowMs: number): void {
    const height = heightOf(shape);
    const easyHeight = height * Math.sqrt(EASY_LOAD / load);
    const heights = this.#heights;
    if (load > BEHIND_LOAD) {
      if (easyHeight < LEAST_GOOD_HEIGHT && this.#nextCodec()) return;
      this.#maxHeight = heights.find((each) => each <= easyHeight) ?? (heights.at(-1) as number);
      this.#retryAfterMs = Math.min(2 * this.#retryAfterMs, MAX_RETRY_AFTER_MS);
    }
    const nextHeight = heights.findLast((each) => each > this.#maxHeight) ?? Infinity;
    if (easyHeight < nextHeight) this.#hardAtMs = nowMs;
    else if (nowMs - this.#hardAtMs >= this.#retryAfterMs) [this.#maxHeight, this.#hardAtMs] = [nextHeight, nowMs];
  }

  #nextCodec(): boolean {
    if (this.#codecs.length === 1) return false;
    this.#codecs.shift();
    this.#refusedIds.clear();
    this.#workedIds.clear();
    this.#maxHeight = Infinity;
    return true;
  }
}
