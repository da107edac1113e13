import { type Emulator, emulateLink } from '@paceline/node';
import { limits, toMs } from '@paceline/sim';
import { locatingFaults } from '../../input/document.js';
import { checkingFlag } from '../../input/link.js';
import { directoryOf, loadLinkSetup } from '../../input/setup.js';
import type { LinkFlags } from '../../options/scenario.js';
import { oneLine } from '../../report/text.js';
import { type Counters, figuresBetween } from './figures.js';
import { eventToLines, type LinkEvent, type Sample } from './log.js';

export interface Address {
  readonly host?: string | undefined;
  readonly port: number;
}

interface EmulatorFlags extends LinkFlags {
  readonly link?: string;
  readonly scenario?: string;
  readonly listen?: Address;
  readonly sender: 'client' | 'server';
  readonly seed?: number;
  readonly duration?: string;
  readonly json?: boolean;
}

const LOOPBACK = '127.0.0.1';
const SAMPLE_INTERVAL_MS = 1000;

/** Gives a function that tells what has happened since it was last called. */
function createSampler(emulator: Emulator, hops: number, event: Sample['event']): () => Sample {
  const read = (): { atMs: number; forward: Counters; reverse: Counters } => {
    const all = Array.from({ length: hops }, (_, hop) => emulator.stats(hop));
    const reverse = all.map((stats) => stats.reverse).reverse();
    return { atMs: performance.now(), forward: all.map((stats) => stats.forward), reverse };
  };
  const first = read();
  let latest = first;
  return () => {
    const before = latest;
    latest = read();
    const { clients, refusedPackets } = emulator.stats();
    const spanMs = latest.atMs - before.atMs;
    return {
      event,
      timeMs: Math.round(latest.atMs - first.atMs),
      clients,
      refusedPackets,
      forward: figuresBetween(before.forward, latest.forward, spanMs),
      reverse: figuresBetween(before.reverse, latest.reverse, spanMs),
    };
  };
}

function parseDuration(text: string): number {
  const durationMs = checkingFlag('--duration', () => toMs(text));
  if (durationMs >= 1 && durationMs <= limits.durationMs) return durationMs;
  throw new Error(
    `--duration: give from 1ms to ${limits.durationMs / 3_600_000}h, or leave it out to run until Ctrl-C`,
  );
}

function untilStopped(durationMs: number | undefined): Promise<void> {
  return new Promise((resolve) => {
    const stop = (): void => {
      clearTimeout(timer);
      process.off('SIGINT', stop).off('SIGTERM', stop);
      resolve();
    };
    const timer = durationMs === undefined ? undefined : setTimeout(stop, durationMs);
    process.on('SIGINT', stop).on('SIGTERM', stop);
  });
}

export async function linkAction(server: Address, flags: EmulatorFlags): Promise<void> {
  const durationMs = flags.duration === undefined ? undefined : parseDuration(flags.duration);
  const { name, link, seed, document } = await loadLinkSetup(flags);
  const { host = LOOPBACK, port = 0 } = flags.listen ?? {};
  const ends = { host, targetHost: server.host ?? LOOPBACK, targetPort: server.port, sender: flags.sender };
  const emulator = await locatingFaults(document, () =>
    emulateLink({ ...ends, port, link, seed: flags.seed ?? seed, directory: directoryOf(document) }),
  );
  const log = (event: LinkEvent): void => {
    for (const line of flags.json ? [JSON.stringify(event)] : eventToLines(event)) process.stdout.write(`${line}\n`);
  };

  const hops = [link].flat().length;
  const [sampleSecond, sampleAll] = [createSampler(emulator, hops, 'second'), createSampler(emulator, hops, 'end')];
  const stopped = untilStopped(durationMs);
  log({ event: 'listening', link: oneLine(name), port: emulator.port, ...ends });
  const ticker = setInterval(() => log(sampleSecond()), SAMPLE_INTERVAL_MS);
  await stopped;
  clearInterval(ticker);
  log(sampleAll());
  await emulator.close();
}
