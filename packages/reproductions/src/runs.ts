import { type Scenario, type SimulationResult, simulate } from '@paceline/sim';
import type { Effort } from './reproduction.js';

export const percent = (share: number): string => `${Math.round(100 * share)}%`;

type Runner = (scenario: Scenario | ((seed: number) => Scenario)) => SimulationResult[];

/** Gives a function that runs a scenario on each seed. It will be called `scenarios` times, which sets the progress. */
export function createRunner(effort: Effort, scenarios: number): Runner {
  let done = 0;
  return (scenario) =>
    effort.seeds.map((seed) => {
      const result = simulate({ seed, ...(typeof scenario === 'function' ? scenario(seed) : scenario) });
      effort.onProgress?.(++done, scenarios * effort.seeds.length);
      return result;
    });
}
