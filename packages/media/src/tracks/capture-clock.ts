import { Recent } from '../audio/recent.js';

/** One or two seconds. */
const MEMORY = 50;

/**
 * Restamps a device's output by `performance.now()`, so that a camera and a microphone share a clock. It keeps the
 * device's even spacing, by taking the quickest of recent deliveries to have been instant.
 */
export class CaptureClock {
  readonly #offsetsMs: Recent = new Recent(MEMORY);
  #deviceMs: number = -Infinity;
  #stampMs: number = -Infinity;

  /** Timestamps always rise, even if the device's do not. */
  stampUs(deviceMs: number, nowMs: number): number {
    if (deviceMs <= this.#deviceMs) this.#offsetsMs.clear();
    this.#deviceMs = deviceMs;
    this.#offsetsMs.add(nowMs - deviceMs);
    this.#stampMs = Math.max(deviceMs + this.#offsetsMs.min, this.#stampMs + 1);
    return Math.round(1000 * this.#stampMs);
  }
}
