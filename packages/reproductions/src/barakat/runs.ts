import { sum } from '@paceline/core';
import type { Scenario, SimulationResult } from '@paceline/sim';
import type { Effort } from '../reproduction.js';
import { createRunner } from '../runs.js';

export const THESIS = "Barakat, Evaluation des performances du contrôle de congestion dans l'Internet";

export const signedPercent = (ratio: number): string => `${ratio < 1 ? '' : '+'}${Math.round(100 * (ratio - 1))}%`;

export const argMax = <Item>(items: readonly Item[], score: (item: Item) => number): Item =>
  items.reduce((best, item) => (score(item) > score(best) ? item : best));

export const totalBitrate = (result: SimulationResult): number =>
  sum(result.flows.map((flow) => flow.throughputBitrate));

/** For an experiment that draws no random numbers, and so needs one run of each scenario. */
export function createSingleRunner(effort: Effort, scenarios: number): (scenario: Scenario) => SimulationResult {
  const run = createRunner({ ...effort, seeds: [1] }, scenarios);
  return (scenario) => run(scenario)[0] as SimulationResult;
}
