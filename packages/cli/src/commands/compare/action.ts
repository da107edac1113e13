import { createHash } from 'node:crypto';
import { basename } from 'node:path';
import { mean } from '@paceline/core';
import { builtInControllers, estimateRun } from '@paceline/sim';
import { loadController } from '../../input/controller.js';
import { expandFamily, loadSetups, type Setup } from '../../input/setup.js';
import type { ScenarioFlags } from '../../options/scenario.js';
import type { Shard } from '../../options/values.js';
import { count } from '../../report/format.js';
import type { OutputOptions } from '../../report/output.js';
import { checkOutputs, deliver, wantsCharts } from '../../report/output.js';
import { subjectGroups } from '../../simulation/run.js';
import { runOnThreads, untilInterrupted } from '../../threads/pool.js';
import { type Plan, plannedRuns } from './comparison.js';
import type { Trial, TrialResult } from './trial.js';
import { comparisonViews } from './views.js';

interface CompareFlags extends ScenarioFlags, OutputOptions {
  readonly controller?: readonly string[];
  readonly scenario?: readonly string[];
  readonly link?: readonly string[];
  readonly seeds?: readonly number[];
  readonly shard?: Shard;
  readonly jobs?: number;
}

const WORKER = new URL('trial-worker.js', import.meta.url);
const DEFAULT_SEEDS = [1, 2, 3, 4, 5];
const MOST_RUNS = 100_000;

const unique = (values: readonly string[]): string[] => [...new Set(values)];

/** Namesakes get a number, since results are told apart by name. */
function distinctNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    let distinct = name;
    for (let number = 2; taken.has(distinct); number++) distinct = `${name} (${number})`;
    taken.add(distinct);
    return distinct;
  });
}

/** A trace counts by its file's name, because shards may keep it in different places. */
function fingerprint(setups: readonly Setup[]): string {
  const settings = JSON.stringify(
    setups.map(({ scenario }) => scenario),
    (key, value) => (key === 'trace' && typeof value === 'string' ? basename(value) : value),
  );
  return createHash('sha256').update(settings).digest('hex').slice(0, 16);
}

export async function compareAction(positional: readonly string[], flags: CompareFlags): Promise<void> {
  const { scenario = [], link = [], controller = [], seeds = DEFAULT_SEEDS, shard, jobs: threads } = flags;
  checkOutputs(flags, [...scenario, ...link]);
  const given = unique([...positional, ...controller]);
  const controllerArguments = given.length > 0 ? given : Object.keys(builtInControllers);
  const loaded = await Promise.all(controllerArguments.map(loadController));
  const setups = await loadSetups(unique(scenario.flatMap(expandFamily)), unique(link), flags);
  for (const setup of setups) subjectGroups(setup);

  const plan: Plan = {
    controllers: distinctNames(loaded.map(({ factory }) => factory.name)),
    scenarios: distinctNames(setups.map(({ name }) => name)),
    seeds,
    fingerprint: fingerprint(setups),
  };
  if (plannedRuns(plan) > MOST_RUNS) throw new Error(`that is ${plannedRuns(plan)} runs; keep to ${MOST_RUNS}`);

  // A seed at a time: a faulty scenario shows early, and an interrupted comparison is still even-handed.
  const keepsSeries = wantsCharts(flags) || shard !== undefined;
  const trials = seeds
    .flatMap((seed) =>
      setups.flatMap((setup, row) =>
        controllerArguments.map(
          (argument, column): Trial => ({
            setup: { ...setup, name: plan.scenarios[row] as string },
            argument,
            controller: plan.controllers[column] as string,
            seed,
            withSeries: keepsSeries && seed === seeds[0],
          }),
        ),
      ),
    )
    .filter((_, index) => !shard || index % shard.count === shard.index - 1);

  const label = count(trials.length, 'run');
  const expectedCpuMs = 1000 * trials.length * mean(setups.map((setup) => estimateRun(setup.scenario).cpuSeconds));
  const results = await untilInterrupted((signal) =>
    runOnThreads<Trial, TrialResult>(WORKER, trials, { label, threads, expectedCpuMs, signal }),
  );
  const runs = results.filter((result) => result !== undefined);
  if (runs.length < trials.length) process.stderr.write(`Interrupted: ${runs.length} of ${label} finished.\n`);
  if (runs.length > 0 || trials.length === 0) await deliver(flags, comparisonViews({ plan, runs }));
}
