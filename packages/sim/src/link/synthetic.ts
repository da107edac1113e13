import type { Trace, TraceSegment } from '../input/trace.js';
import { exponential, gaussian, type Random, uniform } from '../random.js';

/** Made-up links that vary as their namesakes do. None is fitted to a recording. */
export type SyntheticLink = 'lte' | 'wifi' | 'satellite';

const LOOP_MS = 600_000;

/** Mean-reverting Gaussian noise, stepped at a fixed interval. */
function wander(random: Random, deviation: number, stepsOfMemory: number): () => number {
  const kept = Math.exp(-1 / stepsOfMemory);
  let value = deviation * gaussian(random);
  return (): number => {
    value = kept * value + deviation * Math.sqrt(1 - kept * kept) * gaussian(random);
    return value;
  };
}

/** Log-normal: slow shadowing and fast scheduling, with a stall about every 30 s. */
function* lte(random: Random): Generator<TraceSegment> {
  const stepMs = 50;
  const shadowing = wander(random, 0.55, 5000 / stepMs);
  const scheduling = wander(random, 0.3, 150 / stepMs);
  while (true) {
    yield { durationMs: stepMs, bitrate: Math.exp(shadowing() + scheduling()) };
    if (random() < stepMs / 30_000) yield { durationMs: 50 + exponential(random, 300), bitrate: 0 };
  }
}

/** The data rates of one 20 MHz stream of 802.11n, relative to the lowest. */
const WIFI_RATES = [1, 2, 3, 4, 6, 8, 9, 10];

/** The modulation steps up or down about every 2 s, and other stations take turns on the air. */
function* wifi(random: Random): Generator<TraceSegment> {
  let level = 4;
  while (true) {
    const durationMs = 2 + exponential(random, 30);
    yield { durationMs, bitrate: WIFI_RATES[level] as number };
    yield { durationMs: 0.5 + exponential(random, random() < 0.01 ? 60 : 4), bitrate: 0 };
    if (random() < durationMs / 2000)
      level = Math.min(Math.max(level + (random() < 0.5 ? -1 : 1), 1), WIFI_RATES.length - 1);
  }
}

/** Low orbit: every 15 s a new satellite, with a gap, and its own rate and delay. */
function* satellite(random: Random): Generator<TraceSegment> {
  const steps = 150;
  const fading = wander(random, 0.1, 10);
  while (true) {
    const bitrate = uniform(random, 0.5, 1.5);
    const rttMs = uniform(random, 30, 60);
    const gapMs = uniform(random, 30, 120);
    for (let step = 0; step < steps; step++) {
      yield { durationMs: (15_000 - gapMs) / steps, bitrate: bitrate * Math.exp(fading()), rttMs };
    }
    yield { durationMs: gapMs, bitrate: 0, rttMs };
  }
}

const MODELS = {
  lte: { generate: lte, meanBitrate: 6e6 },
  wifi: { generate: wifi, meanBitrate: 20e6 },
  satellite: { generate: satellite, meanBitrate: 12e6 },
};

/** Ten minutes of the link, scaled to a mean rate. */
export function syntheticTrace(link: SyntheticLink, random: Random, meanBitrate = MODELS[link].meanBitrate): Trace {
  const segments: TraceSegment[] = [];
  let totalMs = 0;
  let area = 0;
  for (const segment of MODELS[link].generate(random)) {
    if (totalMs >= LOOP_MS) break;
    segments.push(segment);
    totalMs += segment.durationMs;
    area += segment.durationMs * segment.bitrate;
  }
  const scale = (meanBitrate * totalMs) / area;
  return {
    segments: segments.map(({ durationMs, bitrate, rttMs }) => ({ durationMs, bitrate: bitrate * scale, rttMs })),
  };
}
