export interface Progress {
  /** `share` runs from 0 to 1. */
  update(share: number): void;
  stop(): void;
}

const QUIET_START_MS = 300;
const LOG_INTERVAL_MS = 10_000;

/** A log file gets a line now and then, which shows that the job is alive without filling the file. */
function logLines(label: string): Progress {
  let loggedAtMs = performance.now();
  return {
    update(share: number): void {
      if (performance.now() - loggedAtMs < LOG_INTERVAL_MS) return;
      loggedAtMs = performance.now();
      process.stderr.write(`${label}: ${Math.floor(share * 100)}%\n`);
    },
    stop(): void {},
  };
}

/** On standard error. It leaves the cursor and line wrapping alone, so an interrupt has nothing to restore. */
export async function startProgress(label: string): Promise<Progress> {
  if (!process.stderr.isTTY) return logLines(label);
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const bar = new SingleBar(
    {
      format: '{bar} {percentage}%  {label}, {duration_formatted}',
      barsize: 30,
      linewrap: true,
      clearOnComplete: true,
    },
    Presets.shades_classic,
  );
  const startedAtMs = performance.now();
  return {
    update(share: number): void {
      if (bar.isActive) bar.update(share);
      else if (performance.now() - startedAtMs > QUIET_START_MS) bar.start(1, share, { label });
    },
    stop: (): void => bar.stop(),
  };
}
