import cliProgress from 'cli-progress';

const LOG_INTERVAL_MS = 5000;

/** Shows on standard error how far along a job of known length is: a bar in a terminal, a line now and then in a log. */
export async function withProgress<Result>(label: string, durationMs: number, job: Promise<Result>): Promise<Result> {
  const bar = new cliProgress.SingleBar(
    {
      format: '{bar} {percentage}%  {label}',
      barsize: 30,
      linewrap: true,
      noTTYOutput: true,
      notTTYSchedule: LOG_INTERVAL_MS,
    },
    cliProgress.Presets.shades_classic,
  );
  const startMs = performance.now();
  bar.start(durationMs, 0, { label });
  const timer = setInterval(() => bar.update(Math.min(performance.now() - startMs, durationMs)), 200);
  try {
    const result = await job;
    bar.update(durationMs);
    return result;
  } finally {
    clearInterval(timer);
    bar.stop();
  }
}

export const inBatches = <Item>(items: readonly Item[], size: number): Item[][] =>
  Array.from({ length: Math.ceil(items.length / size) }, (_, batch) => items.slice(batch * size, (batch + 1) * size));
