import { parentPort } from 'node:worker_threads';

export type Reply<Result> = { share: number } | { result: Result } | { error: Error };

const PROGRESS_INTERVAL_MS = 100;

/** Makes this thread do the jobs that `runOnThreads` sends it. */
export function serveJobs<Job, Result>(
  run: (job: Job, onProgress: (share: number) => void) => Result | Promise<Result>,
): void {
  const reply = (message: Reply<Result>): void => parentPort?.postMessage(message);
  let reportedAtMs = 0;

  function onProgress(share: number): void {
    if (performance.now() - reportedAtMs < PROGRESS_INTERVAL_MS) return;
    reportedAtMs = performance.now();
    reply({ share });
  }

  parentPort?.on('message', async (job: Job) => {
    try {
      reply({ result: await run(job, onProgress) });
    } catch (error) {
      reply({ error: error instanceof Error ? error : new Error(String(error)) });
    }
  });
}
