import { mean } from '@paceline/core';
import { type Scenario, type SimulationResult, simulate } from 'paceline/sim';

type Figure = (result: SimulationResult) => number | undefined;

const SEEDS = [1, 2, 3];

export const p95FrameDelayMs: Figure = ({ flows }) => flows[0]?.frames?.delayMs.p95;

/** Runs a scenario with each seed, and returns a function that gives any figure's mean. */
export function simulateSeeds(scenario: Scenario): (figure: Figure) => number {
  const results = SEEDS.map((seed) => simulate({ ...scenario, seed }));
  return (figure) => mean(results.map((result) => figure(result) ?? NaN));
}
