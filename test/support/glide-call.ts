// Calls under glide in the simulator, and the figures that its scenario tests ask of them.
import { type FlowSpec, type LinkSpec, type SessionFlowSpec, type SourceSpec, simulate } from 'paceline/sim';

export const LINK_BITRATE = 5e6;
export const ONE_WAY_MS = 20;
const STEP_MS = 100;

/** An encoder that answers at once and misses each frame's size by a few percent. The simulator's own is far noisier. */
export const EVEN_VIDEO = {
  type: 'video',
  sizeNoise: 0.04,
  intervalNoise: 0,
  lag: '0ms',
  keyFrameRatio: 1,
} satisfies SourceSpec;

export const video = (more: Partial<SessionFlowSpec> = {}): SessionFlowSpec => ({
  controller: 'glide',
  source: EVEN_VIDEO,
  minBitrate: '150kbps',
  ...more,
});

interface Call {
  seconds: number;
  warmupSeconds?: number;
  /** Changes to 5 Mbit/s with a 40 ms round trip and a 300 ms queue. */
  link?: Partial<LinkSpec>;
  flows?: FlowSpec[];
  seed?: number;
}

export function call({ seconds, warmupSeconds = 5, link, flows = [video()], seed = 1 }: Call) {
  const result = simulate({
    duration: `${seconds}s`,
    warmup: `${warmupSeconds}s`,
    series: `${STEP_MS}ms`,
    covInterval: `${STEP_MS}ms`,
    seed,
    link: { ...(!link?.trace && { bitrate: `${LINK_BITRATE}bps` }), delay: `${ONE_WAY_MS}ms`, ...link },
    flows,
  });
  const flow = result.flows[0]!;
  return { ...result, flow, frames: flow.frames!, series: flow.series! };
}

type Series = readonly (number | null)[];

export const between = (series: Series, fromSeconds: number, toSeconds: number): number[] =>
  series.slice((fromSeconds * 1000) / STEP_MS, (toSeconds * 1000) / STEP_MS).filter((value) => value !== null);

export function mean(series: Series, fromSeconds: number, toSeconds: number): number {
  const values = between(series, fromSeconds, toSeconds);
  return values.reduce((sum, value) => sum + value) / values.length;
}
