import type { ControllerSpec, SimulationResult, TcpFlowSpec } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, percent } from '../runs.js';
import { constantWindow } from './constant-window.js';
import {
  contest,
  LIMITED,
  NETWORK_METHOD,
  percents,
  requiring,
  rivals,
  shareChart,
  shareMet,
  THESIS,
} from './network.js';

const AIM = 0.8;
const CROWD = 30;
const RIVALS = [
  { name: 'unlimited flows', spec: {} },
  { name: 'flows limited to 4 Mbit/s', spec: LIMITED },
] as const;

interface Sweep {
  readonly title: string;
  readonly counts: readonly number[];
  readonly shares: Readonly<Record<'ImTCP' | 'Reno' | 'constant window', readonly number[]>>;
}

function findingOf({ title, counts, shares }: Sweep): Finding {
  const { ImTCP: imtcp, Reno: reno, 'constant window': constant } = shares;
  const isLost = (foil: readonly number[]): boolean => (foil.at(-1) as number) < 0.5;
  return {
    claim: `${title} (${counts.join(', ')}): ImTCP meets 80% of slots or more; Reno and a constant window fail in the largest crowd`,
    measured: `ImTCP ${percents(imtcp)}; Reno ${percents(reno)}; constant window ${percents(constant)}`,
    holds: imtcp.every((share) => share >= AIM) && isLost(reno) && isLost(constant),
  };
}

function run(effort: Effort): Outcome {
  const { quick } = effort;
  const counts = quick ? [CROWD] : [1, 10, 20, CROWD, 50];
  const requirements = quick ? [20e6] : [10e6, 20e6];
  const kinds = quick ? RIVALS.slice(1) : RIVALS;
  const runSeeds = createRunner(effort, kinds.length * counts.length * (1 + 2 * requirements.length) + Number(!quick));
  // The foils' outcomes hardly vary from slot to slot, so they get fewer.
  const [slots, foilSlots] = quick ? [5, 1] : [20, 4];

  const sweeps = kinds.flatMap(({ name, spec }) => {
    const sweep = (controller: ControllerSpec, length: number): SimulationResult[][] =>
      counts.map((count) => runSeeds(contest(controller, 1, [rivals(count, spec)], length)));
    const reno = sweep('reno', foilSlots);
    return requirements.map((bitrate): Sweep => {
      const met = (runs: SimulationResult[][]): number[] => runs.map((results) => shareMet(results, bitrate));
      return {
        title: `${bitrate / 1e6} Mbit/s against ${name}`,
        counts,
        shares: {
          ImTCP: met(sweep(requiring(bitrate), slots)),
          Reno: met(reno),
          'constant window': met(sweep(constantWindow(bitrate), foilSlots)),
        },
      };
    });
  });

  const findings = sweeps.map(findingOf);
  if (!quick) {
    const writers: TcpFlowSpec = rivals(CROWD, { maxBitrate: '4Mbps' });
    const share = shareMet(runSeeds(contest(requiring(20e6), 1, [writers], slots)), 20e6);
    findings.push({
      claim: '20 Mbit/s against 30 flows that write at 4 Mbit/s, with no limit on their windows: about 80% of slots',
      measured: percent(share),
      holds: share >= AIM,
    });
  }
  return { findings, charts: sweeps.map(({ title, shares }) => shareChart(title, 'TCP flows', counts, shares)) };
}

export const share: Reproduction = {
  name: 'imtcp-share',
  title: 'ImTCP holds a required rate against many TCP flows',
  source: `${THESIS}, 3.1 and 4.2.2`,
  method:
    `${NETWORK_METHOD} Each seed has 20 slots of ImTCP and 4 of each foil, after 4 s. A limited flow has a window ` +
    'of 10 packets: the thesis says 100, but also that this makes 4 Mbit/s. ImTCP measures the path itself. The ' +
    'constant window is sized for an empty queue, so any standing queue defeats it.',
  run,
};
