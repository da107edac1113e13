import * as z from 'zod';
import { InputError, quote } from '../error.js';
import { check } from '../explain.js';
import { canCarry, MAX_TRACE_BITRATE, MAX_TRACE_MS, type Trace, type TraceOptions } from './types.js';

const interval = z.object({
  seconds: z
    .number()
    .min(0)
    .max(MAX_TRACE_MS / 1000),
  bits_per_second: z.number().min(0).max(MAX_TRACE_BITRATE),
  omitted: z.boolean().optional(),
  sender: z.boolean().optional(),
});

const run = z.object({
  start: z.object({ test_start: z.object({ protocol: z.string().optional() }).optional() }).optional(),
  intervals: z.array(z.object({ sum: interval, sum_bidir_reverse: interval.optional() })),
  error: z.string().optional(),
});

const iperfFile = run.extend({ server_output_json: run.optional() });
const sums = z.enum(['sum', 'sum_bidir_reverse']).optional();

const AT_THE_RECEIVER = 'run iperf3 with --reverse, or with --get-server-output against a server that has --json';
/** iperf3 ends with the sliver of time that its last packets took, whose rate means nothing. */
const LEAST_LAST_SHARE = 0.5;

/** Reads the receiver's intervals if the file has them: a sender counts what it wrote, and not what arrived. */
export function parseIperf(json: unknown, options: TraceOptions): Trace {
  const file = check(iperfFile, json);
  if (file.intervals.length === 0) {
    throw new InputError(`iperf3 measured nothing${file.error ? `, and said ${quote(file.error)}` : ''}; run it again`);
  }
  if (options.rate === undefined && file.intervals[0]?.sum_bidir_reverse) {
    throw new InputError(
      'it measured both ways; add #rate=sum to the path for the way to the server, or #rate=sum_bidir_reverse',
    );
  }
  const key = check(sums, options.rate, ['rate']) ?? 'sum';
  const ends = [file, file.server_output_json].map((end) => end?.intervals.flatMap((own) => own[key] ?? []) ?? []);
  const measured = (ends.find(([first]) => first?.sender === false) ?? ends[0] ?? []).filter(({ omitted }) => !omitted);
  const isSenders = measured[0]?.sender === true;
  const isUdp = file.start?.test_start?.protocol === 'UDP';
  if (isSenders && isUdp) throw new InputError(`a UDP sender's rate says nothing of the link; ${AT_THE_RECEIVER}`);
  if ((measured.at(-1)?.seconds ?? 0) < LEAST_LAST_SHARE * (measured.at(-2)?.seconds ?? 0)) measured.pop();
  const segments = measured
    .filter(({ seconds }) => seconds > 0)
    .map(({ seconds, bits_per_second }) => ({ durationMs: seconds * 1000, bitrate: bits_per_second }));
  if (!canCarry(segments)) throw new InputError(`nothing passed in any interval's ${key}; run iperf3 again`);
  const warnings = [
    isSenders && `these are the sender's writes, which its socket's buffer makes uneven; ${AT_THE_RECEIVER}`,
    isUdp && 'a UDP test shows the capacity only where its --bitrate was more than that',
    file.error && `iperf3 stopped early, and said ${quote(file.error)}`,
  ];
  return { segments, warnings: warnings.filter((warning) => typeof warning === 'string') };
}
