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
const FIRST_ESTIMATE_MS = 1000;
const LONG_RUN_MS = 120_000;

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

/** Shows progress on standard error, and warns of a long run as soon as its pace is known. */
export async function startProgress(label: string): Promise<Progress> {
  const display = process.stderr.isTTY ? await terminalBar(label) : logLines(label);
  const startedAtMs = performance.now();
  let hasWarned = false;
  return {
    update(share: number): void {
      if (!(share > 0)) return;
      const elapsedMs = performance.now() - startedAtMs;
      const leftMs = (elapsedMs * (1 - share)) / share;
      if (!hasWarned && elapsedMs >= FIRST_ESTIMATE_MS && leftMs >= LONG_RUN_MS) {
        hasWarned = true;
        display.stop();
        process.stderr.write(`${label}: at this pace it will take ${roughly(leftMs)}. Ctrl-C stops it.\n`);
      }
      display.show(share, elapsedMs, roughly(leftMs));
    },
    stop: display.stop,
  };
}
