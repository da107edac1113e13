import type { LossSpec } from '../input/link-spec.js';
import { toShare } from '../input/units.js';
import type { Random } from '../random.js';
import { markovEvents } from './markov-events.js';
import type { Packet } from './packet.js';

/** Asked once for each packet, as its transmission ends. True loses it. */
export type LossModel = (packet: Packet, nowMs: number) => boolean;

function bernoulli(rate: number, random: Random): LossModel {
  return (): boolean => random() < rate;
}

function periodic(every: number): LossModel {
  let packets = 0;
  return (): boolean => ++packets % every === 0;
}

/** Two states, stepped at each packet: the good one loses nothing, the bad one everything. */
function gilbertElliott(rate: number, meanBurst: number, random: Random): LossModel {
  const leaveBad = 1 / meanBurst;
  const enterBad = (leaveBad * rate) / (1 - rate);
  let isBad = random() < rate;
  return (): boolean => {
    isBad = isBad ? random() >= leaveBad : random() < enterBad;
    return isBad;
  };
}

export function createLossModel(spec: LossSpec, random: Random): LossModel {
  if (typeof spec !== 'object') return bernoulli(toShare(spec), random);
  if ('step' in spec) return markovEvents(spec, random);
  if ('every' in spec) return periodic(spec.every);
  const rate = toShare(spec.rate);
  return spec.burst === undefined ? bernoulli(rate, random) : gilbertElliott(rate, spec.burst, random);
}
