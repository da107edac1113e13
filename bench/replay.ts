// How true a link is that was rebuilt from a call's log: its capacity where the call showed it, and the rate that the
// same controller reaches on it. It uses the traces in the folder TRACES, or else synthetic cellular ones.
import { readdirSync } from 'node:fs';
import { join } from 'node:path';
import { mean, median, sum } from '@paceline/core';
import { type Recording, readLog, rebuildLink, record } from 'paceline/qlog';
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
  readTrace: (path: string) => Trace,
): { bitrate: number; text(): string } {
  let recording: Recording | undefined;
  const { flows } = simulate(
    { duration: `${DURATION_MS}ms`, link, flows: [{ controller, source: 'call' }] },
    {
      readTrace,
      onSession(session, { end }): void {
        if (end === 'sender') recording = record(session, { maxBytes: Infinity });
      },
    },
  );
  return { bitrate: flows[0]?.throughputBitrate ?? NaN, text: (): string => recording?.text() ?? '' };
}

interface Result {
  /** In the steps that showed the capacity: the true bytes, and each step's error added up without its sign. */
  readonly trueBytes: number;
  readonly errorBytes: number;
  readonly shownShare: number;
  readonly rateError: number;
}

function measure(controller: string, trace: LinkSpec['trace']): Result {
  const link = { trace, delay: '20ms' };
  const file = typeof trace === 'string' ? readTraceFile(trace) : undefined;
  const recorded = call(controller, link, () => file as Trace);
  const text = recorded.text();
  const rebuilt = parseTrace(text);
  const truth = capacitiesOf(link, () => file as Trace);
  const guess = capacitiesOf({ trace: 'log' }, () => rebuilt);
  const { thinPeriods } = rebuildLink(readLog(text));
  const isThin = (atMs: number): boolean => thinPeriods.some(({ fromMs, toMs }) => atMs >= fromMs && atMs < toMs);
  const shown = [...truth.entries()].filter(([step]) => !isThin(step * STEP_MS));
  return {
    trueBytes: sum(shown.map(([, bytes]) => bytes)),
    errorBytes: sum(shown.map(([step, bytes]) => Math.abs((guess[step] as number) - bytes))),
    shownShare: shown.length / truth.length,
    rateError: Math.abs(call(controller, { trace: 'log' }, () => rebuilt).bitrate / recorded.bitrate - 1),
  };
}

for (const controller of CONTROLLERS) {
  const results = traces.map((trace) => measure(controller, trace));
  const all = (key: keyof Result): number[] => results.map((result) => result[key]);
  const row = (what: string, share: number, atMost?: number): void =>
    print({ what, value: 100 * share, unit: '%', atMost });
  row(`${controller}: time with the capacity shown, ${results.length} traces`, mean(all('shownShare')));
  row('  error of that capacity, over all', sum(all('errorBytes')) / sum(all('trueBytes')), 10);
  row('  on the worst trace', Math.max(...results.map(({ errorBytes, trueBytes }) => errorBytes / trueBytes || 0)), 10);
  row("  error of the replay's rate, median", median(all('rateError')), 10);
  row('  on the worst trace', Math.max(...all('rateError')), 10);
}
