import { machineNowMs, type Stamp } from './video.js';

export interface FrameFigures {
  /** Payload that reached the application. */
  throughputBitrate: number;
  /** From a frame's capture until the last of it that arrived. NaN if none did. */
  medianDelayMs: number;
  p95DelayMs: number;
  /** The share of frames that did not arrive whole. */
  frameLossRate: number;
}

const percentile = (sorted: readonly number[], share: number): number =>
  sorted[Math.ceil(share * sorted.length) - 1] ?? Number.NaN;

/** Measures what arrives, from when it is made or last restarted. */
export class FrameMeter {
  #startMs = machineNowMs();
  #bytes = 0;
  readonly #frames: Map<number, { delayMs: number; isWhole: boolean }> = new Map();

  restart(): void {
    this.#startMs = machineNowMs();
    this.#bytes = 0;
    this.#frames.clear();
  }

  /** For a frame, or for each piece of one. */
  add({ index, capturedAtMs }: Stamp, bytes: number, isWhole = true): void {
    this.#bytes += bytes;
    this.#frames.set(index, { delayMs: machineNowMs() - capturedAtMs, isWhole });
  }

  read(): FrameFigures {
    const frames = [...this.#frames.values()];
    const indexes = [...this.#frames.keys()].sort((a, b) => a - b);
    const expected = (indexes.at(-1) ?? 0) - (indexes[0] ?? 0) + 1;
    const delaysMs = frames.map(({ delayMs }) => delayMs).sort((a, b) => a - b);
    return {
      throughputBitrate: (this.#bytes * 8000) / (machineNowMs() - this.#startMs),
      medianDelayMs: percentile(delaysMs, 0.5),
      p95DelayMs: percentile(delaysMs, 0.95),
      frameLossRate: 1 - frames.filter(({ isWhole }) => isWhole).length / expected,
    };
  }
}
