import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { builtInLinks, InputError, type LinkSpec, parseLink, type Scenario } from '@paceline/sim';
import { quote, readTraceFile, suggest } from '../lab.js';
import type { LinkFlags } from '../options/scenario.js';

export const DEFAULT_LINK = 'wired';

const MOBILE_GENERATION = /^[2-6](\.\d+)?\s*g$/;

export interface NamedLink {
  readonly name: string;
  readonly link: LinkSpec;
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

/** From `--link`: the name of a built-in link, a trace file, or a bitrate. The last two get the default link's delay. */
export function namedLink(argument: string): NamedLink {
  const name = argument.trim().toLowerCase();
  const base = builtInLinks[DEFAULT_LINK]?.link as LinkSpec;
  if (Object.hasOwn(builtInLinks, name)) return { name, link: builtInLinks[name]?.link as LinkSpec };
  if (MOBILE_GENERATION.test(name) && !existsSync(argument)) {
    const bitrate = `${Number.parseFloat(name)}Gbps`;
    throw new Error(
      `--link: ${quote(argument)} is ambiguous; write lte for a mobile link, or ${bitrate} for that rate`,
    );
  }
  const isBitrate = /^\s*[\d.,]+\s*[a-z]*(\/s(ec)?)?\s*$/i.test(argument);
  if (existsSync(argument) || (!isBitrate && /[\\/.]/.test(argument))) {
    const link = { ...base, bitrate: undefined, trace: resolve(argument) };
    const trace = readTraceFile(argument);
    const hasOwnDelay = 'segments' in trace && trace.segments.some(({ rttMs }) => rttMs !== undefined);
    return { name: basename(argument), link: hasOwnDelay ? { ...link, delay: undefined } : link };
  }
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
