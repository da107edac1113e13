import { checkKeys } from '@paceline/core';
import { isLog } from '@paceline/qlog';
import { InputError } from './error.js';
import { limits } from './limits.js';
import { parseAlphaRtc } from './trace-formats/alphartc.js';
import { parseIperf } from './trace-formats/iperf.js';
import { parseJson } from './trace-formats/json.js';
import { parseLog } from './trace-formats/log.js';
import { isMahimahi, parseMahimahi } from './trace-formats/mahimahi.js';
import { doubtsAbout } from './trace-formats/plausibility.js';
import { parseTable } from './trace-formats/table.js';
import { FORMATS, TRACE_OPTIONS, type Trace, type TraceOptions } from './trace-formats/types.js';

export type { Trace, TraceOptions, TraceSegment } from './trace-formats/types.js';

/** Refuses a trace that is too large to read. `beginning` tells a recorded call, which may be larger. */
export function checkTraceSize(beginning: string, size: number, file?: string): void {
  const mostBytes = isLog(beginning) ? limits.logFileBytes : limits.traceFileBytes;
  if (size > mostBytes) throw new InputError(`the trace is over ${mostBytes / 2 ** 20} MiB; cut it shorter`, { file });
}

/** An option that its format ignored would leave the user believing in it. */
function takeOnly(options: TraceOptions, format: string, ...known: (keyof TraceOptions)[]): void {
  const other = TRACE_OPTIONS.find((key) => options[key] !== undefined && !known.includes(key));
  if (other) throw new InputError(`this is ${format}, which has no option "${other}"; leave it out`);
}

function parseJsonTrace(text: string, options: TraceOptions): Trace {
  const json = Object(parseJson(text));
  if ('intervals' in json) {
    takeOnly(options, "iperf3's output", 'rate');
    return parseIperf(json, options);
  }
  if (!('uplink' in json)) throw new InputError(`this JSON has neither "uplink" nor "intervals"; ${FORMATS}`);
  takeOnly(options, 'an AlphaRTC trace', 'player');
  return parseAlphaRtc(json, options);
}

function parseAnyFormat(text: string, options: TraceOptions): Trace {
  if (isLog(text)) {
    takeOnly(options, 'a recorded call');
    return parseLog(text);
  }
  if (!/\S/.test(text)) throw new InputError(`the trace is empty; ${FORMATS}`);
  if (text.trimStart().startsWith('```'))
    throw new InputError('it begins with a Markdown fence; remove the lines of ```');
  if (/^\s*(?:\/\/.*\n\s*|\/\*(?:[^*]|\*(?!\/))*\*\/\s*){0,100}(?:\{|\[\s*[-\d[\]{"])/.test(text.slice(0, 10_000))) {
    return parseJsonTrace(text, options);
  }
  if (isMahimahi(text)) {
    takeOnly(options, 'a mahimahi trace');
    return parseMahimahi(text);
  }
  takeOnly(options, 'a table', 'time', 'timeUnit', 'rate', 'unit', 'decimal');
  return parseTable(text, options);
}

/** Reads a trace in any format of docs/traces.md, whichever it is. `file` names it in errors. */
export function parseTrace(text: string, file?: string, options: TraceOptions = {}): Trace {
  checkKeys('parseTrace', options, TRACE_OPTIONS);
  checkTraceSize(text, text.length, file);
  try {
    const trace = parseAnyFormat(text.replace(/^\uFEFF/, '').replace(/\r\n?/g, '\n'), options);
    const warnings = [...(trace.warnings ?? []), ...doubtsAbout(trace)];
    const { warnings: _, ...rest } = trace;
    return warnings.length > 0 ? { ...rest, warnings } : rest;
  } catch (error) {
    throw error instanceof InputError ? new InputError(error.problem, { ...error.place, file }) : error;
  }
}
