// Whole video frames under glide on a lossy 5 Mbit/s link.
import type { Repair } from 'paceline';
import { type LinkSpec, simulate } from 'paceline/sim';

const LINK_BITRATE = 5e6;

export interface LossyPath {
  readonly name: string;
  readonly link: LinkSpec;
  /** The aims for `auto`. */
  readonly framesPercent: number;
  readonly videoPercent: number;
}

export const LOSSY_PATHS: readonly LossyPath[] = [
  { name: '40 ms, 5% loss', link: { delay: '20ms', loss: 0.05 }, framesPercent: 98, videoPercent: 75 },
  {
    name: '40 ms, 5% in bursts of 5',
    link: { delay: '20ms', loss: { rate: 0.05, burst: 5 } },
    framesPercent: 98,
    videoPercent: 75,
  },
  { name: '200 ms, 3% loss', link: { delay: '100ms', loss: 0.03 }, framesPercent: 97, videoPercent: 65 },
];

/** Frames that arrive within 200 ms, and their payload as a share of the link. */
export function call(path: LossyPath, repair: Repair, seed: number): { framesPercent: number; videoPercent: number } {
  const frames = simulate({
    duration: '60s',
    warmup: '0s',
    seed,
    link: { bitrate: `${LINK_BITRATE}bps`, queue: { time: '300ms' }, ...path.link },
    flows: [{ controller: 'glide', source: { type: 'video', deadline: '200ms' }, repair }],
  }).flows[0]?.frames;
  if (!frames) throw new Error('the simulation gave no figures for frames');
  return { framesPercent: 100 * frames.onTimeShare, videoPercent: (100 * frames.onTimeBitrate) / LINK_BITRATE };
}
