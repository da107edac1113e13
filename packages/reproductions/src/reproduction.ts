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
  /** A quick run is too noisy, or leaves out the cases that decide, so it gives figures and no verdicts. */
  readonly needsFullRun?: boolean;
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
  /** False where the run was too short to tell. `holds` is then false too. */
  readonly judged?: boolean;
  readonly quoted?: Quotation;
}

/** Figures from elsewhere, which no run here measures. */
export interface Quotation {
  readonly source: string;
  readonly figure: string;
  /** By case. */
  readonly values: Readonly<Record<string, number>>;
}
