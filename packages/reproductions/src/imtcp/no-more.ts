import { imtcp } from '@paceline/controllers';
import { mean } from '@paceline/core';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, percent } from '../runs.js';
import { contest, LIMITED, NETWORK_METHOD, rivals, slotBitrates, slotOptions, THESIS, WARMUP_S } from './network.js';

const REQUIRED_BITRATE = 20e6;
const PHASES = [5, 25, 40];
const TOLERANCE = 0.1;

function run(effort: Effort): Outcome {
  const phases = effort.quick ? PHASES.slice(0, 2) : PHASES;
  const phaseSlots = effort.quick ? 2 : 10;
  const runSeeds = createRunner(effort, 2);
  const others = phases.map((count, phase) => {
    const fromS = phase === 0 ? 1 : WARMUP_S + phase * phaseSlots;
    const start = { min: `${fromS}s`, max: `${fromS + 0.5}s` };
    return rivals(count - (PHASES[phase - 1] ?? 0), { ...LIMITED, start });
  });
  const [without = [], withMinimum = []] = [false, true].map((exceedRequired) => {
    const controller = imtcp({ ...slotOptions(REQUIRED_BITRATE), exceedRequired });
    return runSeeds(contest(controller, 1, others, phases.length * phaseSlots)).map(slotBitrates);
  });
  const findings = phases.map((count, phase): Finding => {
    const inPhase = (runs: number[][]): number[] =>
      runs.flatMap((slots) => slots.slice(phase * phaseSlots, (phase + 1) * phaseSlots));
    const rates = inPhase(without);
    const mbps = (bitrate: number): string => (bitrate / 1e6).toFixed(1);
    const met = mean(rates.map((rate) => Number(rate >= REQUIRED_BITRATE)));
    return {
      claim: `Against ${count} flows, without k_min it gets the required 20 Mbit/s and no more (to 10%)`,
      measured:
        `${mbps(mean(rates))} Mbit/s, at most ${mbps(Math.max(...rates))} in a slot, and ${percent(met)} of slots ` +
        `met; ${mbps(mean(inPhase(withMinimum)))} with k_min`,
      holds:
        rates.every((rate) => rate <= (1 + TOLERANCE) * REQUIRED_BITRATE) &&
        mean(rates) >= (1 - TOLERANCE) * REQUIRED_BITRATE,
    };
  });
  const series = Object.entries({ 'without k_min': without, 'with k_min': withMinimum }).map(
    ([name, [slots = []]]) => ({
      name,
      points: slots.map((bitrate, slot) => [slot + 1, bitrate / 1e6] as const),
    }),
  );
  const title = `20 Mbit/s required, against ${phases.join(', then ')} flows`;
  return { findings, charts: [{ title, xLabel: 'Evaluation slot', yLabel: 'Mbit/s', kind: 'line', series }] };
}

export const noMore: Reproduction = {
  name: 'imtcp-no-more',
  title: 'Without k_min, ImTCP takes only what is required',
  source: `${THESIS}, 4.2.1`,
  method: `${NETWORK_METHOD} There are 5, then 25, then 40 rivals, for 10 s each, limited to 4 Mbit/s.`,
  run,
};
