const WINDOW_MS = 1000;
/** Opus at its usual rate for speech, until the first window has been measured. */
const START_BITRATE = 32_000;
/** Each change reconfigures a channel of every viewer. */
const MIN_CHANGE = 0.2;

/** Measures how much of each viewer's rate to set aside for sound. */
export class SoundMeter {
  bitrate: number = START_BITRATE;
  #bytes = 0;
  #sinceMs: number = -Infinity;

  onMessage(bytes: number, nowMs: number): void {
    const elapsedMs = nowMs - this.#sinceMs;
    if (elapsedMs >= WINDOW_MS) {
      const bitrate = Math.round((8000 * this.#bytes) / elapsedMs);
      const endsSilence = elapsedMs >= 2 * WINDOW_MS;
      if (!endsSilence && Math.abs(bitrate - this.bitrate) > MIN_CHANGE * this.bitrate) this.bitrate = bitrate;
      this.#bytes = 0;
      this.#sinceMs = nowMs;
    }
    this.#bytes += bytes;
  }
}
