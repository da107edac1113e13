import * as z from 'zod';
import { InputError, quote } from './error.js';
import { check } from './explain.js';
import { limits } from './limits.js';

export interface TraceSegment {
  readonly durationMs: number;
  readonly bitrate: number;
  readonly lossRate?: number;
  readonly rttMs?: number;
}

/** A link's capacity over time. It loops when it ends. */
export type Trace =
  /** The times at which 1,500 bytes may pass. */
  { readonly opportunitiesMs: Float64Array } | { readonly segments: readonly TraceSegment[] };

const MAX_TRACE_MS = 1e12;

function parseMahimahi(text: string, file: string | undefined): Trace {
  const times: number[] = [];
  let lastMs = 0;
  for (let start = 0, line = 1; start < text.length; line++) {
    const newline = text.indexOf('\n', start);
    const end = newline < 0 ? text.length : newline;
    const word = text.slice(start, end).trim();
    start = end + 1;
    if (word === '') continue;
    const timeMs = Number(word);
    if (!/^\d+(\.\d+)?$/.test(word) || timeMs > MAX_TRACE_MS) {
      throw new InputError(`${quote(word)} is not a time; write one number of milliseconds on each line`, {
        file,
        line,
      });
    }
    if (timeMs < lastMs) {
      throw new InputError(`time goes backwards, from ${lastMs} to ${timeMs}; sort the lines`, { file, line });
    }
    times.push(timeMs);
    lastMs = timeMs;
  }
  if (lastMs < 1) throw new InputError('the trace takes no time, so it cannot loop; end it at 1 ms or later', { file });
  return { opportunitiesMs: Float64Array.from(times) };
}

const segmentList = z
  .array(
    z.object({
      duration: z.number().min(0).max(MAX_TRACE_MS),
      capacity: z.number().min(0).max(1e12),
      loss: z.number().min(0).max(1).optional(),
      rtt: z.number().min(0).max(120_000).optional(),
    }),
  )
  .min(1);

const alphaRtcFile = z.object({ uplink: z.object({ trace_pattern: segmentList }) });

/** V8 gives a position, or else quotes the text from ten characters before the fault. */
function positionOfFault({ message }: Error, text: string): number | undefined {
  const [, position] = /at position (\d+)/.exec(message) ?? [];
  const [, excerpt] = /, \.\.\."(.*)"(?:\.\.\.)? is not valid JSON$/s.exec(message) ?? [];
  if (excerpt !== undefined) return text.indexOf(excerpt) + 10;
  return position === undefined ? undefined : Number(position);
}

function parseJson(text: string): unknown {
  try {
    return JSON.parse(text);
  } catch (error) {
    const position = positionOfFault(error as Error, text);
    const line = position === undefined ? undefined : text.slice(0, position).split('\n').length;
    throw new InputError('this is not valid JSON; look for a missing or extra comma, quote or bracket', { line });
  }
}

function parseAlphaRtc(text: string): Trace {
  let lossRate: number | undefined;
  let rttMs: number | undefined;
  const segments = check(alphaRtcFile, parseJson(text))
    .uplink.trace_pattern.map(({ duration, capacity, loss, rtt }): TraceSegment => {
      lossRate = loss ?? lossRate;
      rttMs = rtt ?? rttMs;
      return { durationMs: duration, bitrate: capacity * 1000, lossRate, rttMs };
    })
    .filter(({ durationMs }) => durationMs > 0);
  if (!segments.some(({ durationMs, bitrate }) => durationMs >= 1 && bitrate >= 1)) {
    throw new InputError('nothing can ever pass; give a segment a duration and a capacity', {
      path: ['uplink', 'trace_pattern'],
    });
  }
  return { segments };
}

/** Reads a trace in the mahimahi or the AlphaRTC format, whichever it is. `file` names it in errors. */
export function parseTrace(text: string, file?: string): Trace {
  if (text.length > limits.traceFileBytes) {
    throw new InputError(`the trace is over ${limits.traceFileBytes / 2 ** 20} MiB; cut it shorter`, { file });
  }
  const first = /\S/.exec(text)?.[0];
  if (first === undefined) {
    throw new InputError('the trace is empty; give a time in milliseconds on each line, or AlphaRTC JSON', { file });
  }
  if (first !== '{' && first !== '[') return parseMahimahi(text.replace(/\r\n?/g, '\n'), file);
  try {
    return parseAlphaRtc(text.replace(/^\uFEFF/, ''));
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problem, { ...error.place, file }) : error;
  }
}
