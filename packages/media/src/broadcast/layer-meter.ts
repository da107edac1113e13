/** L1T3 has three. */
const MAX_LAYERS = 3;
/** A layer that has had no frame among this many is no longer in use. That is four cycles of L1T3. */
const PATTERN_FRAMES = 16;
const MEMORY_MS = 2000;
/** A longer gap between frames is a pause, and says nothing of the rate. */
const MAX_GAP_MS = 500;
/** Two cycles of L1T3 at 30 frames a second. */
const MIN_MEASURED_MS = 260;

/**
 * A frame's rank among the temporal layers, from 0 for the top one, on which nothing depends. A frame does not name
 * its layer, but each step towards the base layer doubles the distance to the reference: 1, 2 and 4 in L1T3.
 */
export const rankOf = (referenceDistance: number): number => Math.min(referenceDistance, MAX_LAYERS) - 1;

/** Finds how many temporal layers a stream has, and what each costs. Key frames are left out. */
export class LayerMeter {
  /** The rank of the base layer, which is also the most layers that can be dropped. */
  baseRank = 0;
  /** By rank. The bytes fade with the time that they are divided by. */
  readonly #bytes: number[] = new Array(MAX_LAYERS).fill(0);
  readonly #framesSince: number[] = new Array(MAX_LAYERS).fill(Infinity);
  #measuredMs = 0;
  #frameAtMs: number = -Infinity;

  onFrame(rank: number, bytes: number, nowMs: number): void {
    const gapMs = nowMs - this.#frameAtMs > MAX_GAP_MS ? 0 : nowMs - this.#frameAtMs;
    const fade = Math.exp(-gapMs / MEMORY_MS);
    this.#frameAtMs = nowMs;
    this.#measuredMs = fade * this.#measuredMs + gapMs;
    for (let each = 0; each < MAX_LAYERS; each++) {
      this.#bytes[each] = fade * (this.#bytes[each] as number) + (each === rank ? bytes : 0);
      this.#framesSince[each] = each === rank ? 0 : (this.#framesSince[each] as number) + 1;
    }
    this.baseRank = this.#framesSince.findLastIndex((count) => count < PATTERN_FRAMES);
  }

  isCurrent(nowMs: number): boolean {
    return this.#measuredMs >= MIN_MEASURED_MS && nowMs - this.#frameAtMs <= MAX_GAP_MS;
  }

  /** As last measured. 0 if it never was. */
  bitrate(droppedLayers: number): number {
    if (this.#measuredMs < MIN_MEASURED_MS) return 0;
    let bytes = 0;
    for (let rank = Math.min(droppedLayers, this.baseRank); rank < MAX_LAYERS; rank++)
      bytes += this.#bytes[rank] as number;
    return (8000 * bytes) / this.#measuredMs;
  }
}
