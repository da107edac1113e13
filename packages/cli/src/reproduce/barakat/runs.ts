import { type Scenario, type SimulationResult, simulate } from '@paceline/sim';
import { sum } from '../../compare/statistics.js';
import type { Effort } from '../reproduction.js';

export const THESIS = "Barakat, Evaluation des performances du contrôle de congestion dans l'Internet";

export const mean = (values: readonly number[]): number => sum(values) / values.length;

export const signedPercent = (ratio: number): string => `${ratio < 1 ? '' : '+'}${Math.round(100 * (ratio - 1))}%`;

export const argMax = <Item>(items: readonly Item[], score: (item: Item) => number): Item =>
  items.reduce((best, item) => (score(item) > score(best) ? item : best));

export const totalBitrate = (result: SimulationResult): number =>
  sum(result.flows.map((flow) => flow.throughputBitrate));

/** Gives a function that runs a scenario on each seed. It will be called `scenarios` times, which sets the progress. */
export function createRunner(effort: Effort, scenarios: number): (scenario: Scenario) => SimulationResult[] {
  let done = 0;
  return (scenario) =>
    effort.seeds.map((seed) => {
      const result = simulate({ ...scenario, seed });
      effort.onProgress?.(++done, scenarios * effort.seeds.length);
      return result;
    });
}

/** For an experiment that draws no random numbers, and so needs one run of each scenario. */
export function createSingleRunner(effort: Effort, scenarios: number): (scenario: Scenario) => SimulationResult {
  const run = createRunner({ ...effort, seeds: [1] }, scenarios);
  return (scenario) => run(scenario)[0] as SimulationResult;
}
