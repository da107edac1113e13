import type { Trial, TrialResult } from '../compare/trial.js';
import type { Outcome } from '../reproduce/reproduction.js';
import type { ReproductionJob } from '../reproduce/run.js';

export interface Tasks {
  reproduction: { job: ReproductionJob; result: Outcome };
  trial: { job: Trial; result: TrialResult };
}

export type Runner<Name extends keyof Tasks> = (
  job: Tasks[Name]['job'],
  onProgress: (share: number) => void,
) => Tasks[Name]['result'] | Promise<Tasks[Name]['result']>;

/** What a worker thread can be asked to do. It loads only the task that it is given. */
export const tasks: { [Name in keyof Tasks]: () => Promise<Runner<Name>> } = {
  reproduction: async () => (await import('../reproduce/run.js')).runReproduction,
  trial: async () => (await import('../compare/trial.js')).runTrial,
};

export type Reply = { share: number } | { result: unknown } | { error: Error };
