import { existsSync } from 'node:fs';
import { basename, resolve } from 'node:path';
import { builtInLinks, createNetwork, type LinkSpec, VirtualClock } from 'paceline/sim';

export interface NamedLink {
  readonly name: string;
  readonly link: LinkSpec;
}

const wired = (bitrate: string, delay: string, more: Partial<LinkSpec> = {}): LinkSpec => ({
  bitrate,
  delay,
  queue: { time: '300ms' },
  ...more,
});

/** Each is slower than the encoders' limit, so that the link and not the limit decides the rate. */
export const LINKS: Readonly<Record<string, LinkSpec>> = {
  steady: wired('2Mbps', '20ms'),
  steps: wired('2.5Mbps', '25ms', {
    changes: [
      { at: '15s', bitrate: '600kbps' },
      { at: '27s', bitrate: '2.5Mbps' },
    ],
  }),
  slow: wired('350kbps', '40ms', { queue: { time: '600ms' } }),
  'loss-2': wired('2.5Mbps', '20ms', { loss: '2%' }),
  'loss-8': wired('1.8Mbps', '25ms', { loss: '8%' }),
  'bursts-5': wired('2.5Mbps', '20ms', { loss: { rate: '5%', burst: 4 } }),
  'far-loss-1': wired('2.5Mbps', '100ms', { loss: '1%' }),
  wifi: wired('3Mbps', '10ms', {
    jitter: '30ms',
    aggregation: '5ms',
    handovers: [{ at: '5s', duration: '120ms', every: '6s' }],
  }),
  cellular: { trace: { synthetic: 'lte', bitrate: '2Mbps', seed: 1 }, delay: '20ms', queue: { bytes: '150kB' } },
};

function findLink(text: string): NamedLink {
  if (Object.hasOwn(LINKS, text)) return { name: text, link: LINKS[text] as LinkSpec };
  if (Object.hasOwn(builtInLinks, text)) return { name: text, link: builtInLinks[text]?.link as LinkSpec };
  if (text.startsWith('{')) return { name: 'custom', link: JSON.parse(text) };
  // npm runs a script in the package's folder, and says where it was called from.
  const trace = resolve(process.env.INIT_CWD ?? '.', text);
  if (existsSync(trace)) return { name: basename(text), link: { trace, delay: '20ms', queue: { bytes: '150kB' } } };
  const names = new Set([...Object.keys(LINKS), ...Object.keys(builtInLinks)]);
  throw new Error(`"${text}" is not a trace file, a link in JSON, or one of ${[...names].join(', ')}`);
}

/** Checks it too, so that a bad link stops the command before the first call and not after ten minutes. */
export function readLink(text: string): NamedLink {
  const named = findLink(text);
  createNetwork({ link: named.link, clock: new VirtualClock() }).close();
  return named;
}
