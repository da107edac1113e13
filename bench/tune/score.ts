import { mean } from '@paceline/core';
import type { ControllerFactory } from 'paceline';
import { type SourceSpec, simulate } from 'paceline/sim';
import { Glide } from '../../packages/controllers/src/glide/controller.js';
import type { Tuning } from '../../packages/controllers/src/glide/tuning.js';

/** One point of frames missed is worth this share of the video: a viewer minds a gap more than a softer picture. */
const PRICE_PER_POINT = 0.1;

const FRAMES = { sizeNoise: 0.04, intervalNoise: 0, lag: '0ms', deadline: '200ms' } as const;
/** An encoder that obeys at once, and the same behind the encoder policy, with frames that depend on each other. */
const SOURCES = {
  ideal: { type: 'video', keyFrameRatio: 1, ...FRAMES },
  policy: { type: 'call', ladder: ['0bps'], ...FRAMES },
} satisfies Record<string, SourceSpec>;

export interface Outcome {
  /** The geometric mean over the traces. */
  readonly onTimeBitrate: number;
  readonly missedShare: number;
  /** Of the rate that the encoder is told. */
  readonly encoderCov: number;
}

export interface Score {
  readonly ideal: Outcome;
  readonly policy: Outcome;
  /** Higher is better. A difference of 0.01 is worth 1% of the video. */
  readonly value: number;
}

function outcomeOf(
  controller: ControllerFactory,
  source: SourceSpec,
  traces: readonly string[],
  seconds: number,
): Outcome {
  const flows = traces.flatMap(
    (trace) =>
      simulate({
        duration: `${seconds}s`,
        warmup: '0s',
        link: { trace, delay: '20ms', queue: { bytes: '150kB' } },
        flows: [{ controller, source, minBitrate: '150kbps', maxBitrate: '10Mbps' }],
      }).flows,
  );
  return {
    onTimeBitrate: Math.exp(mean(flows.map(({ frames }) => Math.log(Math.max(frames?.onTimeBitrate ?? 0, 1))))),
    missedShare: mean(flows.map(({ frames }) => 1 - (frames?.onTimeShare ?? 0))),
    encoderCov: mean(flows.map(({ video }) => video?.encoderCov ?? NaN)),
  };
}

export function scoreOf(tuning: Tuning, traces: readonly string[], seconds: number): Score {
  const controller: ControllerFactory = { name: 'glide', create: (context) => new Glide(context, 1, tuning) };
  const ideal = outcomeOf(controller, SOURCES.ideal, traces, seconds);
  const policy = outcomeOf(controller, SOURCES.policy, traces, seconds);
  const worth = ({ onTimeBitrate, missedShare }: Outcome): number =>
    Math.log(onTimeBitrate) - 100 * PRICE_PER_POINT * missedShare;
  return { ideal, policy, value: mean([worth(ideal), worth(policy)]) };
}
