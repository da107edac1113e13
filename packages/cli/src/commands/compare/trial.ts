import { sum } from '@paceline/core';
import type { FlowResult, SimulationResult } from '@paceline/sim';
import { loadController, renamed } from '../../input/controller.js';
import type { Setup } from '../../input/setup.js';
import { estimate } from '../../report/estimate.js';
import type { FigureName, Figures } from '../../report/figures.js';
import { combine } from '../../simulation/charts.js';
import { flowFigures, sharingFigures, videoFigures } from '../../simulation/figures.js';
import { chartInterval, runSetup, subjectGroups, withController } from '../../simulation/run.js';

/** One controller in one scenario with one seed. */
export interface Trial {
  readonly setup: Setup;
  /** As it was typed, since a factory cannot cross to a thread. */
  readonly argument: string;
  readonly controller: string;
  readonly seed: number;
  readonly withSeries: boolean;
}

export const SERIES_NAMES = ['capacityBitrate', 'throughputBitrate', 'queueDelayMs', 'lossRate'] as const;

export type TrialSeries = { readonly timesMs: readonly number[] } & Readonly<
  Record<(typeof SERIES_NAMES)[number], readonly (number | null)[]>
>;

export interface TrialResult {
  readonly scenario: string;
  readonly controller: string;
  readonly seed: number;
  readonly figures: Figures;
  readonly series?: TrialSeries;
}

/** Throughput is the sum over the flows under test, and their other figures are means. */
function trialFigures(result: SimulationResult, subjects: readonly FlowResult[]): Figures {
  const each = subjects.map((flow) => ({ ...flowFigures(flow), ...videoFigures(flow) }));
  const names = [...new Set(each.flatMap(Object.keys))] as FigureName[];
  return {
    ...Object.fromEntries(names.map((name) => [name, estimate(each.map((figures) => figures[name]))?.mean])),
    throughputBitrate: sum(subjects.map((flow) => flow.throughputBitrate)),
    utilization: result.link.utilization,
    ...sharingFigures(result),
  };
}

function trialSeries({ timesMs, link }: SimulationResult, subjects: readonly FlowResult[]): TrialSeries | undefined {
  if (!timesMs || !link.series) return undefined;
  const forward = subjects.filter(({ direction }) => direction === 'forward');
  return {
    timesMs,
    capacityBitrate: link.series.capacityBitrate,
    throughputBitrate: combine(
      forward.map(({ series }) => series?.throughputBitrate),
      'sum',
    ),
    queueDelayMs: link.series.queueDelayMs,
    lossRate: combine(
      forward.map(({ series }) => series?.lossRate),
      'mean',
    ),
  };
}

export async function runTrial(trial: Trial, onProgress: (share: number) => void): Promise<TrialResult> {
  const { setup, controller, seed } = trial;
  const loaded = await loadController(trial.argument);
  const changes = {
    seed,
    flows: withController(setup, renamed(loaded.factory, controller)),
    series: trial.withSeries ? chartInterval(setup.scenario) : undefined,
  };
  const result = await runSetup(setup, changes, [loaded], onProgress).catch((error: Error) => {
    if (error.name === 'InputError') throw error;
    throw new Error(`${setup.name}, seed ${seed}: ${error.message}`, { cause: error });
  });
  const groups = subjectGroups(setup);
  const subjects = result.flows.filter(({ group }) => groups.includes(group));
  const series = trialSeries(result, subjects);
  return { scenario: setup.name, controller, seed, figures: trialFigures(result, subjects), ...(series && { series }) };
}
