// How true a link is that was rebuilt from a call's log: its capacity where the call showed it, and the rate that the
// same controller reaches on it. It uses the traces in the folder TRACES, or else synthetic cellular ones.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { type Period, type Recording, readLog, rebuildLink, record } from 'paceline/qlog';
import {
  createNetwork,
  type LinkSpec,
  parseTrace,
  readTraceFile,
  simulate,
  type Trace,
  VirtualClock,
} from 'paceline/sim';
import { print } from './support/report.js';

const DURATION_MS = 60_000;
const STEP_MS = 500;
const CONTROLLERS: readonly string[] = (process.env.CONTROLLERS ?? 'glide,gcc,cubic').split(',');

const folder: string | undefined = process.env.TRACES;
const traces: LinkSpec['trace'][] = folder
  ? readdirSync(folder)
      .filter((name) => /\.(up|down|json|csv)$/.test(name))
      .map((name) => join(folder, name))
  : [1, 2, 3, 4].map((seed) => ({ synthetic: 'lte', bitrate: `${seed}Mbps`, seed }));

/** What the link could carry in each step, in bytes. */
function capacitiesOf(link: LinkSpec, readTrace: (path: string) => Trace): number[] {
  const clock = new VirtualClock();
  const network = createNetwork({ link, clock, readTrace });
  return Array.from({ length: DURATION_MS / STEP_MS }, (_, step) => {
    const beforeBytes = network.stats().capacityBytes;
    clock.advanceTo((step + 1) * STEP_MS);
    return network.stats().capacityBytes - beforeBytes;
  });
}

function call(
  controller: string,
  link: LinkSpec,
  seed: number,
  readTrace: (path: string) => Trace,
): { bitrate: number; text(): string } {
  let recording: Recording | undefined;
  const { flows } = simulate(
    { duration: `${DURATION_MS}ms`, seed, link, flows: [{ controller, source: 'call' }] },
    {
      readTrace,
      onSession(session, { end }): void {
        if (end === 'sender') recording = record(session, { maxBytes: Infinity });
      },
    },
  );
  return { bitrate: flows[0]?.throughputBitrate ?? NaN, text: (): string => recording?.text() ?? '' };
}

/** The errors of each step, added up without their signs, over the true capacity in those steps. */
function capacityError(
  truth: readonly number[],
  rebuilt: readonly number[],
  thinPeriods: readonly Period[],
): { error: number; shownShare: number } {
  const isShown = (step: number): boolean =>
    !thinPeriods.some(({ fromMs, toMs }) => step * STEP_MS >= fromMs && step * STEP_MS < toMs);
  const shown = truth.flatMap((bytes, step) =>
    isShown(step) ? { bytes, off: Math.abs((rebuilt[step] as number) - bytes) } : [],
  );
  const total = (key: 'bytes' | 'off'): number => shown.reduce((sum, step) => sum + step[key], 0);
  return { error: total('off') / Math.max(total('bytes'), 1), shownShare: shown.length / truth.length };
}

for (const controller of CONTROLLERS) {
  const results = traces.map((trace) => {
    const link = { trace, delay: '20ms' };
    const file = typeof trace === 'string' ? readTraceFile(trace) : undefined;
    const recorded = call(controller, link, 1, () => file as Trace);
    const text = recorded.text();
    const rebuilt = parseTrace(text);
    // Another seed, so that the replay's frames are not those of the call.
    const replayed = call(controller, { trace: 'log' }, 2, () => rebuilt);
    const capacity = capacityError(
      capacitiesOf(link, () => file as Trace),
      capacitiesOf({ trace: 'log' }, () => rebuilt),
      rebuildLink(readLog(text)).thinPeriods,
    );
    return { ...capacity, rateError: replayed.bitrate / recorded.bitrate - 1 };
  });
  const worst = (key: 'error' | 'rateError'): number =>
    100 * Math.max(...results.map((result) => Math.abs(result[key])));
  const shownShare = results.reduce((sum, result) => sum + result.shownShare, 0) / results.length;
  print({ what: `${controller}: time in which the capacity was shown`, value: 100 * shownShare, unit: '%' });
  print({
    what: `  error of that capacity, worst of ${results.length} traces`,
    value: worst('error'),
    unit: '%',
    atMost: 10,
  });
  print({ what: "  error of the replay's rate, worst", value: worst('rateError'), unit: '%', atMost: 10 });
}
