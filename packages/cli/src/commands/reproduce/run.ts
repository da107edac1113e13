import { judge, type Outcome, papers, type Reproduction, reproductions } from '@paceline/reproductions';
import { unknownName } from '../../input/names.js';
import { type PoolOptions, runOnThreads } from '../../threads/pool.js';

export interface ReproductionJob {
  readonly name: string;
  readonly seeds: readonly number[];
  readonly quick: boolean;
}

export type Reproduced = Omit<Reproduction, 'run' | 'needsFullRun'> & ReproductionJob & Outcome;

const WORKER = new URL('reproduction-worker.js', import.meta.url);
export const DEFAULT_SEEDS = [1, 2, 3];

/** Each name is that of a reproduction, of a paper, or `all`. */
export function selectReproductions(names: readonly string[]): Reproduction[] {
  const groups = new Map<string, readonly Reproduction[]>([
    ['all', reproductions],
    ...Object.entries(papers),
    ...reproductions.map((one) => [one.name, [one]] as const),
  ]);
  const chosen = names.flatMap((name) => {
    const group = groups.get(name.toLowerCase());
    if (!group) throw new Error(unknownName('reproduction', name, [...groups.keys()]));
    return group;
  });
  return [...new Set(chosen)];
}

export function runReproduction({ name, seeds, quick }: ReproductionJob, onProgress: (share: number) => void): Outcome {
  const [reproduction] = selectReproductions([name]) as [Reproduction];
  return judge(reproduction, { seeds, quick, onProgress: (done, total) => onProgress(done / total) });
}

/** Each on a thread of its own. Those that were cut off are left out. */
export async function reproduce(
  chosen: readonly Reproduction[],
  { seeds, quick, ...pool }: Omit<ReproductionJob, 'name'> & Omit<PoolOptions, 'label'>,
): Promise<Reproduced[]> {
  const jobs = chosen.map(({ name }) => ({ name, seeds, quick }));
  const label = jobs.length === 1 ? `${jobs[0]?.name}` : `${jobs.length} reproductions`;
  const outcomes = await runOnThreads<ReproductionJob, Outcome>(WORKER, jobs, { ...pool, label });
  return chosen.flatMap(({ name, title, source, method }, index) => {
    const outcome = outcomes[index];
    return outcome ? [{ name, title, source, method, seeds, quick, ...outcome }] : [];
  });
}
