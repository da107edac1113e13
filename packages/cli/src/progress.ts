export interface Progress {
  /** `share` runs from 0 to 1. */
  update(share: number): void;
  stop(): void;
}

interface Display {
  show(share: number, elapsedMs: number, timeLeft: string): void;
  stop(): void;
}

const QUIET_START_MS = 300;
const LOG_INTERVAL_MS = 10_000;
/** The pace of a run's first moments, before its code is compiled, says little of the rest. */
const FIRST_ESTIMATE_MS = 2000;
const LONG_RUN_MS = 300_000;

const UNITS = [
  ['days', 86_400_000],
  ['hours', 3_600_000],
  ['minutes', 60_000],
] as const;

function roughly(timeMs: number): string {
  const [unit, unitMs] = UNITS.find(([, each]) => timeMs >= 2 * each) ?? ['seconds', 1000];
  return `about ${Math.max(Math.round(timeMs / unitMs), 2)} ${unit}`;
}

/** A log file gets a line now and then, which shows that the job is alive without filling the file. */
function logLines(label: string): Display {
  let loggedAtMs = 0;
  return {
    show(share: number, elapsedMs: number, timeLeft: string): void {
      if (elapsedMs - loggedAtMs < LOG_INTERVAL_MS) return;
      loggedAtMs = elapsedMs;
      process.stderr.write(`${label}: ${Number((100 * share).toPrecision(2))}%, ${timeLeft} left\n`);
    },
    stop(): void {},
  };
}

/** It leaves the cursor and line wrapping alone, so an interrupt has nothing to restore. */
async function terminalBar(label: string): Promise<Display> {
  const { SingleBar, Presets } = (await import('cli-progress')).default;
  const bar = new SingleBar(
    { format: '{bar} {percentage}%  {label}, {timeLeft} left', barsize: 30, linewrap: true, clearOnComplete: true },
    Presets.shades_classic,
  );
  return {
    show(share: number, elapsedMs: number, timeLeft: string): void {
      if (bar.isActive) bar.update(share, { timeLeft });
      else if (elapsedMs > QUIET_START_MS) bar.start(1, share, { label, timeLeft });
    },
    stop: (): void => bar.stop(),
  };
}

/** Shows progress on standard error. It warns of a long run at once if `expectedMs` foretells one, or else by its pace. */
export async function startProgress(label: string, expectedMs = 0): Promise<Progress> {
  const display = process.stderr.isTTY ? await terminalBar(label) : logLines(label);
  let hasWarned = false;
  // The pace counts from the first report, since starting threads and reading traces happen only once.
  let first: { atMs: number; share: number } | undefined;

  function warnIfLong(leftMs: number): void {
    if (hasWarned || leftMs < LONG_RUN_MS) return;
    hasWarned = true;
    display.stop();
    process.stderr.write(`${label}: this will take ${roughly(leftMs)}. Ctrl-C stops it.\n`);
  }

  warnIfLong(expectedMs);
  return {
    update(share: number): void {
      first ??= { atMs: performance.now(), share };
      if (share <= first.share) return;
      const elapsedMs = performance.now() - first.atMs;
      const leftMs = (elapsedMs * (1 - share)) / (share - first.share);
      if (elapsedMs >= FIRST_ESTIMATE_MS) warnIfLong(leftMs);
      display.show(share, elapsedMs, roughly(leftMs));
    },
    stop: display.stop,
  };
}
