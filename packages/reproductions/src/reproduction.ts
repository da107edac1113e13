import type { Chart } from '@paceline/charts';

export type { Chart };

/** One experiment of a paper, run again on this simulator. */
export interface Reproduction {
  /** What `paceline reproduce` calls it. */
  readonly name: string;
  readonly title: string;
  /** Author, title and section. */
  readonly source: string;
  /** The set-up, and where it departs from the paper's. */
  readonly method: string;
  run(effort: Effort): Outcome;
}

export interface Effort {
  readonly seeds: readonly number[];
  /** A cut-down version, of a second or two for one seed. */
  readonly quick: boolean;
  readonly onProgress?: (done: number, total: number) => void;
}

export interface Outcome {
  readonly findings: readonly Finding[];
  readonly charts: readonly Chart[];
}

export interface Finding {
  readonly claim: string;
  readonly measured: string;
  /** Worked out from the measurement. */
  readonly holds: boolean;
  /** Where a claim does not hold: whether the code or the claim is at fault, and the evidence. */
  readonly explanation?: string;
}
