import { toMs, toShare } from '../input/units.js';
import { exponential, type Random } from '../random.js';

export interface MarkovEventsSpec {
  /** The mean time between the moments at which a loss event or a change of state may come. */
  readonly step: string;
  readonly spacing?: 'poisson' | 'even';
  readonly goodToBad: string | number;
  readonly badToGood: string | number;
  readonly lossWhenGood?: string | number;
  readonly lossWhenBad?: string | number;
}

/**
 * Barakat's two-state path (4.1). Its loss events come in time, whatever the traffic does, and each takes the next
 * packet. So a flow that speeds up meets no more of them, as it would under losses that are drawn for each packet.
 */
export function markovEvents(spec: MarkovEventsSpec, random: Random): (packet: unknown, nowMs: number) => boolean {
  const stepMs = toMs(spec.step);
  const drawStepMs = (): number => (spec.spacing === 'even' ? stepMs : exponential(random, stepMs));
  const good = { loss: toShare(spec.lossWhenGood ?? 0), change: toShare(spec.goodToBad) };
  const bad = { loss: toShare(spec.lossWhenBad ?? 1), change: toShare(spec.badToGood) };
  let state = random() * (good.change + bad.change) < good.change ? bad : good;
  let stepAtMs: number | undefined;

  return (_packet, nowMs) => {
    let isLost = false;
    for (stepAtMs ??= nowMs + drawStepMs(); stepAtMs <= nowMs; stepAtMs += drawStepMs()) {
      if (random() < state.loss) isLost = true;
      if (random() < state.change) state = state === good ? bad : good;
    }
    return isLost;
  };
}
