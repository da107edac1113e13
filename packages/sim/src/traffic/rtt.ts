/** RFC 6298, 2. */
export class RttEstimate {
  hasSample = false;
  latestMs = 0;
  smoothedMs = 0;
  variationMs = 0;

  add(sampleMs: number): void {
    this.latestMs = sampleMs;
    if (this.hasSample) {
      this.variationMs += (Math.abs(this.smoothedMs - sampleMs) - this.variationMs) / 4;
      this.smoothedMs += (sampleMs - this.smoothedMs) / 8;
    } else {
      this.hasSample = true;
      this.smoothedMs = sampleMs;
      this.variationMs = sampleMs / 2;
    }
  }

  /** Before any floor or back-off. */
  timeoutMs(granularityMs: number): number {
    return this.hasSample ? this.smoothedMs + Math.max(granularityMs, 4 * this.variationMs) : 1000;
  }
}
