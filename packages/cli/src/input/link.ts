import { existsSync, statSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { builtInLinks, InputError, type LinkSpec, parseLink, type Scenario, type Trace } from '@paceline/sim';
import { ambiguityOf, quote, readTraceFile, suggest } from '../lab.js';
import type { LinkFlags } from '../options/scenario.js';
import { oneLine } from '../report/text.js';

export const DEFAULT_LINK = 'wired';

export interface NamedLink {
  readonly name: string;
  readonly link: LinkSpec;
  /** Of a recorded call. */
  readonly duration?: string;
}

/** Runs `check`, and lays any fault that it finds at the door of a flag. */
export function checkingFlag<Result>(flag: string, check: () => Result): Result {
  try {
    return check();
  } catch (error) {
    if (!(error instanceof InputError) || error.place.file !== undefined) throw error;
    throw new Error(`${flag}: ${error.problem}`, { cause: error });
  }
}

/** Reads a trace, and prints what looks wrong in it. */
function checkTrace(path: string, directory?: string): Trace {
  const trace = readTraceFile(path, { directory });
  for (const warning of trace.warnings ?? []) process.stderr.write(`${oneLine(`${path}: ${warning}`)}\n`);
  return trace;
}

/** Whether a file reads as a trace. A pipe is left alone, since it can be read only once. */
export function isTraceFile(path: string): boolean {
  try {
    return statSync(path).isFile() && readTraceFile(path) !== undefined;
  } catch {
    return false;
  }
}

/** Checks each trace that a scenario's link names, once, before the runs that will each read it. */
export function checkTraces(link: Scenario['link'], directory: string): void {
  const directions = [link].flat().flatMap((hop) => [hop, hop.reverse ?? {}]);
  const traces = directions.flatMap((direction) => [direction, ...(direction.changes ?? [])]).map(({ trace }) => trace);
  for (const path of new Set(traces)) if (typeof path === 'string') checkTrace(path, directory);
}

/** The delay and the queue of `base` apply unless the trace has its own. */
function tracedLink(path: string, base: LinkSpec): NamedLink {
  const trace = checkTrace(path);
  const { segments = [], call = undefined } = 'segments' in trace ? trace : {};
  const { bitrate: _, delay, queue, ...others } = base;
  const link = {
    ...others,
    trace: resolve(path),
    ...(segments.every(({ rttMs }) => rttMs === undefined) && { delay }),
    ...(!call && { queue }),
  };
  return { name: basename(path), link, duration: call && `${Math.ceil(call.durationMs)}ms` };
}

/** From `--link`: the name of a built-in link, a trace file, or a bitrate. The last two get the default link's delay. */
export function namedLink(argument: string): NamedLink {
  const name = argument.trim().toLowerCase();
  const base = builtInLinks[DEFAULT_LINK]?.link as LinkSpec;
  if (Object.hasOwn(builtInLinks, name)) return { name, link: builtInLinks[name]?.link as LinkSpec };
  const ambiguity = ambiguityOf(argument);
  if (ambiguity && !existsSync(argument)) throw new Error(`--link: ${ambiguity}`);
  const isBitrate = /^\s*[\d.,]+\s*[a-z]*(\/s(ec)?)?\s*$/i.test(argument);
  if (existsSync(argument) || (!isBitrate && /[\\/.#]/.test(argument))) return tracedLink(argument, base);
  if (!isBitrate) {
    const fix = suggest(name, Object.keys(builtInLinks));
    throw new Error(`--link: ${quote(argument)} is not a bitrate, a trace file or a built-in link; ${fix}`);
  }
  const link = { ...base, bitrate: argument };
  checkingFlag('--link', () => parseLink(link));
  return { name: argument, link };
}

/** A bare number is a fraction, but whoever types `--loss 1` hardly means every packet. */
function lossShare(text: string): number | string {
  const share = Number(text);
  if (share >= 1) throw new Error(`--loss: ${share} is ambiguous; write ${share}% or ${share / 100}`);
  return Number.isNaN(share) || text.trim() === '' ? text : share;
}

function queueLimit(text: string): LinkSpec['queue'] {
  if (/^\s*\d+\s*(p|pkts?|packets?)?\s*$/i.test(text)) return { packets: Number.parseInt(text, 10) };
  return /(b|bytes?)\s*$/i.test(text) ? { bytes: text } : { time: text };
}

export function applyLinkFlags(link: Scenario['link'], { delay, loss, queue }: LinkFlags): Scenario['link'] {
  const changes: Partial<LinkSpec> = {
    ...(delay !== undefined && { delay }),
    ...(loss !== undefined && { loss: lossShare(loss) }),
    ...(queue !== undefined && { queue: queueLimit(queue) }),
  };
  for (const [flag, value] of Object.entries(changes)) {
    if (Array.isArray(link))
      throw new Error(`--${flag}: the scenario has several links; set it in the file, or add --link`);
    checkingFlag(`--${flag}`, () => parseLink({ ...link, [flag]: value }));
  }
  if (Array.isArray(link)) return link;
  // A new limit keeps the queue's discipline.
  const { packets: _packets, bytes: _bytes, time: _time, ...discipline } = link.queue ?? {};
  return {
    ...link,
    ...changes,
    ...(changes.queue && { queue: { ...discipline, ...changes.queue } as LinkSpec['queue'] }),
  };
}
