import { type Estimate, estimate } from '../../report/estimate.js';
import type { FigureName } from '../../report/figures.js';
import type { TrialResult } from './trial.js';

/** What was asked for. All the shards of one comparison have the same plan. */
export interface Plan {
  readonly controllers: readonly string[];
  readonly scenarios: readonly string[];
  readonly seeds: readonly number[];
  /** A hash of the scenarios' settings. */
  readonly fingerprint: string;
}

/** With fewer runs than its plan has, it is a shard, or was interrupted. */
export interface Comparison {
  readonly plan: Plan;
  readonly runs: readonly TrialResult[];
}

export type Estimates = Partial<Record<FigureName, Estimate>>;

export interface Cell {
  readonly scenario: string;
  readonly controller: string;
  readonly runs: number;
  readonly figures: Estimates;
  /**
   * From the plan's first controller, seed by seed. A seed gives every controller the same link, so pairing takes the
   * link's own variation out of the interval.
   */
  readonly differences?: Estimates;
}

export const NETWORK_FIGURES: readonly FigureName[] = [
  'throughputBitrate',
  'utilization',
  'lossRate',
  'queueDelayP50Ms',
  'queueDelayP95Ms',
  'frameDelayP50Ms',
  'frameDelayP95Ms',
  'onTimeShare',
  'sendCov',
  'jainIndex',
  'tcpShare',
  'convergenceMs',
];

export const VIDEO_FIGURES: readonly FigureName[] = [
  'onTimeBitrate',
  'frozenShare',
  'screenDelayP50Ms',
  'screenDelayP95Ms',
  'keyFrames',
  'keyFrameDelayMs',
  'encoderCov',
  'paddingBitrate',
  'audioOnTimeShare',
];

export const COMPARED_FIGURES: readonly FigureName[] = [...NETWORK_FIGURES, ...VIDEO_FIGURES];

export const plannedRuns = ({ controllers, scenarios, seeds }: Plan): number =>
  controllers.length * scenarios.length * seeds.length;

/** By scenario, controller and seed, so that the output does not depend on how the work was split. */
export function inOrder({ plan, runs }: Comparison): TrialResult[] {
  return runs.toSorted(
    (a, b) =>
      plan.scenarios.indexOf(a.scenario) - plan.scenarios.indexOf(b.scenario) ||
      plan.controllers.indexOf(a.controller) - plan.controllers.indexOf(b.controller) ||
      a.seed - b.seed,
  );
}

const estimates = (samples: (name: FigureName) => (number | undefined)[]): Estimates =>
  Object.fromEntries(COMPARED_FIGURES.map((name) => [name, estimate(samples(name))]));

function differences(runs: readonly TrialResult[], baseline: readonly TrialResult[]): Estimates {
  const bySeed = new Map(baseline.map(({ seed, figures }) => [seed, figures]));
  return estimates((name) =>
    runs.map(({ seed, figures }) => (figures[name] ?? Number.NaN) - (bySeed.get(seed)?.[name] ?? Number.NaN)),
  );
}

/** A cell for each scenario and controller that has any runs. */
export function summarize(comparison: Comparison): Cell[] {
  const groups = new Map<string, TrialResult[]>();
  for (const run of inOrder(comparison)) {
    const key = JSON.stringify([run.scenario, run.controller]);
    groups.set(key, [...(groups.get(key) ?? []), run]);
  }
  return [...groups.values()].map((runs) => {
    const { scenario, controller } = runs[0] as TrialResult;
    const baseline = groups.get(JSON.stringify([scenario, comparison.plan.controllers[0]]));
    return {
      scenario,
      controller,
      runs: runs.length,
      figures: estimates((name) => runs.map((run) => run.figures[name])),
      ...(baseline && baseline !== runs && { differences: differences(runs, baseline) }),
    };
  });
}
