import { parentPort, workerData } from 'node:worker_threads';
import { type Reply, type Tasks, tasks } from './tasks.js';

const PROGRESS_INTERVAL_MS = 100;

const reply = (message: Reply): void => parentPort?.postMessage(message);
let reportedAtMs = 0;

function onProgress(share: number): void {
  if (performance.now() - reportedAtMs < PROGRESS_INTERVAL_MS) return;
  reportedAtMs = performance.now();
  reply({ share });
}

parentPort?.on('message', async (job: unknown) => {
  try {
    const run = await tasks[workerData as keyof Tasks]();
    reply({ result: await run(job as never, onProgress) });
  } catch (error) {
    reply({ error: error instanceof Error ? error : new Error(String(error)) });
  }
});
