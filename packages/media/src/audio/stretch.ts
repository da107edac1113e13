// Changes the length of sound and keeps its pitch, by skipping or repeating a whole number of its periods.
import { SAMPLE_RATE } from './message.js';

/** The samples of each channel. */
export type Planes = readonly Float32Array[];

/** Any period up to 15 ms, which is a pitch of 67 Hz, has a multiple between these. */
const MIN_LAG: number = 0.005 * SAMPLE_RATE;
const MAX_LAG: number = 0.015 * SAMPLE_RATE;
const FADE: number = 0.005 * SAMPLE_RATE;

/** Makes sound of 20 ms or more from 5 to 15 ms longer or shorter. Both of its ends stay as they were. */
export function stretch(planes: Planes, way: 'longer' | 'shorter'): Planes {
  if ((planes[0]?.length ?? 0) < MAX_LAG + FADE) return planes;
  const lag = mostAlikeLag(planes);
  return planes.map((samples) => (way === 'longer' ? jump(samples, lag, 0) : jump(samples, 0, lag)));
}

/** Of lags that are equally good, as in silence, the longest. */
function mostAlikeLag(planes: Planes): number {
  let best = { lag: MAX_LAG, difference: Infinity };
  for (let lag = MAX_LAG; lag >= MIN_LAG; lag--) {
    let difference = 0;
    for (const samples of planes) {
      for (let at = 0; at < FADE; at++) difference += ((samples[at] as number) - (samples[at + lag] as number)) ** 2;
    }
    if (difference < best.difference) best = { lag, difference };
  }
  return best.lag;
}

/** Plays up to `from`, and there fades over to `to`. */
function jump(samples: Float32Array, from: number, to: number): Float32Array {
  const result = new Float32Array(samples.length + from - to);
  result.set(samples.subarray(0, from));
  result.set(samples.subarray(to), from);
  for (let at = 0; at < FADE; at++) {
    const share = at / FADE;
    result[from + at] = (1 - share) * (samples[from + at] as number) + share * (samples[to + at] as number);
  }
  return result;
}
