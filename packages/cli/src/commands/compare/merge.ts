import { InputError } from '@paceline/sim';
import * as z from 'zod';
import { readDocument } from '../../input/document.js';
import { checkOutputs, deliver, type OutputOptions } from '../../report/output.js';
import { type Comparison, plannedRuns } from './comparison.js';
import { SERIES_NAMES, type TrialResult } from './trial.js';
import { comparisonViews } from './views.js';

const names = z.array(z.string());
const samples = z.array(z.number().nullable());

const shardSchema = z.object({
  kind: z.literal('comparison'),
  version: z.literal(1),
  plan: z.object({ controllers: names, scenarios: names, seeds: z.array(z.number()), fingerprint: z.string() }),
  runs: z.array(
    z.object({
      scenario: z.string(),
      controller: z.string(),
      seed: z.number(),
      figures: z.record(z.string(), z.number()),
      series: z.record(z.enum(['timesMs', ...SERIES_NAMES]), samples).optional(),
    }),
  ),
});

async function readShard(path: string): Promise<Comparison> {
  const { file, value } = await readDocument(path);
  const { data } = shardSchema.safeParse(value);
  if (!data) throw new InputError('this is not a comparison; give the output of "paceline compare --json"', { file });
  return data as Comparison;
}

export async function mergeAction(
  paths: readonly string[],
  flags: OutputOptions & { partial?: boolean },
): Promise<void> {
  checkOutputs(flags, paths);
  const shards: Comparison[] = [];
  for (const path of paths) shards.push(await readShard(path));
  const { plan } = shards[0] as Comparison;
  const runs = new Map<string, TrialResult>();
  shards.forEach((shard, index) => {
    const file = paths[index];
    if (JSON.stringify(shard.plan) !== JSON.stringify(plan)) {
      throw new InputError(`its plan is not that of ${paths[0]}; run every shard with the same arguments`, { file });
    }
    for (const run of shard.runs) {
      const key = JSON.stringify([run.scenario, run.controller, run.seed]);
      if (JSON.stringify(run.figures) !== JSON.stringify((runs.get(key) ?? run).figures)) {
        throw new InputError(`an earlier file has other figures for ${key}; run every shard with the same code`, {
          file,
        });
      }
      runs.set(key, { ...runs.get(key), ...run });
    }
  });
  if (runs.size < plannedRuns(plan) && !flags.partial) {
    throw new Error(`these files hold ${runs.size} of ${plannedRuns(plan)} runs; add the other shards, or --partial`);
  }
  await deliver(flags, comparisonViews({ plan, runs: [...runs.values()] }));
}
