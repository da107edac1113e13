/** The definition is that of `freezeCount` in the W3C's WebRTC statistics. */
const MEMORY_FRAMES = 30;
const FREEZE_INTERVALS = 3;
const FREEZE_EXTRA_MS = 150;

/** Counts the gaps between pictures that a viewer notices. */
export class Freezes {
  count = 0;
  totalMs = 0;
  readonly #shownAtMs: number[] = [];

  /** Gives the length of the freeze that this picture ends, if it ends one. */
  onShown(nowMs: number): number | undefined {
    const times = this.#shownAtMs;
    const lastMs = times.at(-1) ?? nowMs;
    const intervalMs = (lastMs - (times[0] ?? nowMs)) / (times.length - 1);
    const gapMs = nowMs - lastMs;
    const isFreeze = times.length > 1 && gapMs >= Math.max(FREEZE_INTERVALS * intervalMs, intervalMs + FREEZE_EXTRA_MS);
    if (times.push(nowMs) > MEMORY_FRAMES + 1) times.shift();
    if (!isFreeze) return undefined;
    this.count++;
    this.totalMs += gapMs;
    return gapMs;
  }
}
