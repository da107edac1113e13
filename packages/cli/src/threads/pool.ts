import { on } from 'node:events';
import { availableParallelism } from 'node:os';
import { Worker } from 'node:worker_threads';
import { startProgress } from '../progress.js';
import type { Reply } from './worker.js';

export interface PoolOptions {
  /** What the progress bar calls the work. */
  readonly label: string;
  /** One for each processor unless given. */
  readonly threads?: number | undefined;
  /** What all the jobs would take on one thread, if that is known. */
  readonly expectedCpuMs?: number;
  /** Ends the work early, with the results so far. */
  readonly signal?: AbortSignal;
}

function startWorker(module: URL): Worker {
  if (!import.meta.url.endsWith('.ts')) return new Worker(module, { stdout: true });
  // Run from source. A thread does not inherit the TypeScript loader on Node 20, so it registers its own.
  const [loader, entry] = [import.meta.resolve('tsx/esm/api'), module.href.replace(/js$/, 'ts')];
  const code = `import(${JSON.stringify(loader)}).then((tsx) => tsx.register() && import(${JSON.stringify(entry)}));`;
  return new Worker(code, { stdout: true, eval: true, execArgv: [] });
}

/**
 * `module` calls `serveJobs`, and is an entry point of the build. Results are in the order of their jobs, and undefined
 * for those that `signal` cut off. The first error ends all.
 */
export async function runOnThreads<Job, Result>(
  module: URL,
  jobs: readonly Job[],
  { label, threads = availableParallelism(), expectedCpuMs = 0, signal }: PoolOptions,
): Promise<(Result | undefined)[]> {
  const results: (Result | undefined)[] = jobs.map(() => undefined);
  const progress = await startProgress(
    label,
    expectedCpuMs / Math.max(Math.min(threads, jobs.length, availableParallelism()), 1),
  );
  const waiting = jobs.entries();
  let jobsDone = 0;

  async function keepBusy(worker: Worker): Promise<void> {
    // What a user's controller logs must not end up inside JSON or CSV.
    worker.stdout.on('data', (text) => process.stderr.write(text));
    const replies = on(worker, 'message', signal && { signal });
    worker.once('exit', () => replies.return?.());
    for (const [index, job] of waiting) {
      worker.postMessage(job);
      for (let counted = 0; results[index] === undefined; ) {
        const reply: Reply<Result> | undefined = (await replies.next()).value?.[0];
        if (!reply) throw new Error('a worker thread ended before its run did');
        if ('error' in reply) throw reply.error;
        if ('result' in reply) results[index] = reply.result;
        const share = 'share' in reply ? reply.share : 1;
        jobsDone += share - counted;
        counted = share;
        progress.update(jobsDone / jobs.length);
      }
    }
  }

  const workers = Array.from({ length: Math.min(threads, jobs.length) }, () => startWorker(module));
  try {
    await Promise.all(workers.map(keepBusy));
  } catch (error) {
    if (!signal?.aborted) throw error;
  } finally {
    await Promise.all(workers.map((worker) => worker.terminate()));
    progress.stop();
  }
  return results;
}

/** Runs `work` with a signal that the first Ctrl-C raises. A second one ends the process as usual. */
export async function untilInterrupted<Result>(work: (signal: AbortSignal) => Promise<Result>): Promise<Result> {
  const controller = new AbortController();
  const interrupt = (): void => {
    process.exitCode = 130;
    controller.abort();
  };
  process.once('SIGINT', interrupt);
  try {
    return await work(controller.signal);
  } finally {
    process.off('SIGINT', interrupt);
  }
}
