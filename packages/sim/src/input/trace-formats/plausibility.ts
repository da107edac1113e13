// A file can be read without fault and still not mean what its user thinks.
import { medianBitrate, traceCapacity } from '../../link/capacity.js';
import { formatBitrate, formatMs } from '../units.js';
import type { Trace, TraceSegment } from './types.js';

/** Outside these, a mistaken unit is likelier than the link. */
const LEAST_USUAL_BITRATE = 20e3;
const MOST_USUAL_BITRATE = 1e9;
/** No radio varies so far above its median. A logger that divides by a tiny interval does. */
const GLITCH_RATIO = 100;
const LONG_SILENCE_MS = 60_000;
/** A list of delays ends within this. */
const MOST_DELAY_MS = 2000;

const rate = (bitrate: number): string => formatBitrate(Number(bitrate.toPrecision(3)));
const time = (timeMs: number): string => formatMs(Number(timeMs.toPrecision(4)));

function doubtsAboutTimes(timesMs: Float64Array, bitrate: number): string[] {
  const firstMs = timesMs[0] as number;
  const lastMs = timesMs.at(-1) as number;
  if (firstMs > LONG_SILENCE_MS) return [`nothing passes for the first ${time(firstMs)}; count the times from 0`];
  if (lastMs > MOST_DELAY_MS) return [];
  // A short trace that is meant to loop is evenly spaced, so it waits no longer for its first time than for the rest.
  const distinct = new Set(timesMs).size;
  const isLikeDelays = distinct > 1 && firstMs > (2 * (lastMs - firstMs)) / (distinct - 1);
  if (!isLikeDelays && timesMs.every(Number.isInteger)) return [];
  return [
    `it is read as ${timesMs.length} times at which a packet may pass, ${rate(bitrate)} in a loop of ${time(lastMs)}; ` +
      "if these are delays or seconds, they do not show a link's capacity",
  ];
}

function doubtsAboutGlitches(segments: readonly TraceSegment[]): string[] {
  const median = medianBitrate(segments);
  const glitches = segments.filter(({ bitrate }) => bitrate > GLITCH_RATIO * median);
  const [first] = glitches;
  if (!first) return [];
  const atMs = segments.slice(0, segments.indexOf(first)).reduce((total, { durationMs }) => total + durationMs, 0);
  return [
    `${glitches.length} of its ${segments.length} rates ${glitches.length > 1 ? 'are' : 'is'} over ${GLITCH_RATIO} times ` +
      `the median of ${rate(median)}, first ${rate(first.bitrate)} at ${time(atMs)}; such glitches inflate its mean capacity`,
  ];
}

export function doubtsAbout(trace: Trace): string[] {
  if ('call' in trace) return [];
  const bitrate = traceCapacity(trace, 0).typicalBitrate;
  const isUsual = bitrate >= LEAST_USUAL_BITRATE && bitrate <= MOST_USUAL_BITRATE;
  const reading = 'segments' in trace ? 'its units' : 'that each line is a millisecond at which 1,500 bytes may pass';
  return [
    ...(isUsual ? [] : [`its typical rate is read as ${rate(bitrate)}, which few links have; check ${reading}`]),
    ...('segments' in trace ? doubtsAboutGlitches(trace.segments) : doubtsAboutTimes(trace.opportunitiesMs, bitrate)),
  ];
}
