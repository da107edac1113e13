/** Newest epoch first: tables 3.1 and 6.1. */
export const EPOCH_WEIGHTS = {
  smooth: [1 / 6, 1 / 6, 1 / 6, 1 / 6, 2 / 15, 1 / 10, 1 / 15, 1 / 30],
  quick: [1 / 2, 1 / 4, 1 / 8, 1 / 16, 1 / 32, 1 / 64, 1 / 128, 1 / 128],
} as const;

/** Smooths the emulated window's sawtooth (3.8). An epoch is one tooth; rates are in packets per millisecond. */
export class Epochs {
  readonly #weights: readonly number[];
  /** Rates of the finished epochs, newest first. */
  #samples: number[];
  #packets = 0;
  #durationMs = 0;

  /** Begins with one epoch at `rate`. */
  constructor(weights: readonly number[], rate: number) {
    this.#weights = weights;
    this.#samples = [rate];
  }

  /** The epoch under way counts only where it raises the average, since it starts at the foot of its tooth. */
  get rate(): number {
    const finished = this.#average(this.#samples);
    if (this.#durationMs === 0) return finished;
    return Math.max(finished, this.#average([this.#packets / this.#durationMs, ...this.#samples]));
  }

  /** `durationMs` is the time that TCP would have spent on the round: an RTT, or an RTO. */
  addRound(packets: number, durationMs: number): void {
    this.#packets += packets;
    this.#durationMs += durationMs;
  }

  endEpoch(): void {
    if (this.#durationMs === 0) return;
    if (this.#samples.unshift(this.#packets / this.#durationMs) > this.#weights.length) this.#samples.pop();
    this.#packets = 0;
    this.#durationMs = 0;
  }

  /** Scales the past up until the average is at least `rate`. */
  raiseTo(rate: number): void {
    const factor = rate / this.rate;
    if (factor <= 1) return;
    this.#samples = this.#samples.map((sample) => sample * factor);
    this.#packets *= factor;
  }

  /** Forgets the past, and goes on from one epoch at `rate`. */
  restart(rate: number): void {
    this.#samples = [rate];
    this.#packets = 0;
    this.#durationMs = 0;
  }

  /** Of as many epochs as there have been, so that a young flow finds its share sooner. */
  #average(samples: readonly number[]): number {
    const weights = this.#weights.slice(0, samples.length);
    const total = weights.reduce((sum, weight) => sum + weight);
    return weights.reduce((sum, weight, age) => sum + weight * (samples[age] as number), 0) / total;
  }
}
