import { imtcpGroup } from '@paceline/controllers';
import { mean } from '@paceline/core';
import type { ControllerSpec, SimulationResult } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, percent } from '../runs.js';
import {
  contest,
  LIMITED,
  meanMbps,
  NETWORK_METHOD,
  percents,
  requiring,
  rivals,
  shareChart,
  shareMet,
  slotBitrates,
  slotOptions,
  THESIS,
} from './network.js';

const REQUIRED_BITRATE = 20e6;
const SESSIONS = 10;

function explainMisses(results: readonly SimulationResult[]): string {
  const lossRate = mean(results.flatMap(({ flows }) => flows.slice(0, SESSIONS).map((flow) => flow.lossRate)));
  const worstShare = Math.min(...results.flatMap(slotBitrates)) / REQUIRED_BITRATE;
  return (
    `The claim has a limit. In the largest crowd the group loses ${percent(lossRate)} of its packets, so its windows ` +
    `are halved nearly as fast as they can grow. The misses are narrow: the worst slot has ${percent(worstShare)} of the rate.`
  );
}

function run(effort: Effort): Outcome {
  const counts = effort.quick ? [40] : [20, 40, 60, 100];
  const runSeeds = createRunner(effort, (effort.quick ? 2 : 3) * counts.length);
  const sweep = (create: () => ControllerSpec, slots = 12): SimulationResult[][] =>
    counts.map((count) => runSeeds(() => contest(create(), SESSIONS, [rivals(count, LIMITED)], slots)));
  const met = (runs: SimulationResult[][]): number[] => runs.map((results) => shareMet(results, REQUIRED_BITRATE));
  const groupRuns = sweep(() => imtcpGroup(slotOptions(REQUIRED_BITRATE)));
  const group = met(groupRuns);
  const reno = met(sweep(() => 'reno', effort.quick ? 2 : undefined));
  const shares: Record<string, number[]> = { 'group of 10': group, Reno: reno };
  const findings: Finding[] = [
    {
      claim: `Against ${counts.join(', ')} flows, a group of 10 meets 20 Mbit/s in most slots (80%), where 10 Reno flows come to fail`,
      measured: `group ${percents(group)}, at ${meanMbps(groupRuns)}; Reno ${percents(reno)}`,
      holds: group.every((share) => share >= 0.8) && (reno.at(-1) as number) < 0.5,
      explanation: (group.at(-1) as number) < 0.8 ? explainMisses(groupRuns.at(-1) ?? []) : undefined,
    },
  ];
  if (!effort.quick) {
    const separate = met(sweep(() => requiring(REQUIRED_BITRATE / SESSIONS)));
    shares['10 separate'] = separate;
    findings.push({
      claim: 'In the largest crowd, 10 separate flows of 2 Mbit/s each meet fewer slots than the group',
      measured: `separate ${percents(separate)}`,
      holds: (separate.at(-1) as number) < (group.at(-1) as number),
    });
  }
  return { findings, charts: [shareChart('20 Mbit/s over 10 sessions', 'TCP flows', counts, shares)] };
}

export const group: Reproduction = {
  name: 'imtcp-group',
  title: 'A group that shares one required rate',
  source: `${THESIS}, 3.2`,
  method:
    `${NETWORK_METHOD} They are limited to 4 Mbit/s. Each seed has 12 slots, judged on the sum of the 10 sessions. ` +
    'The thesis tells its sender the available bandwidth; here each session measures it.',
  needsFullRun: true,
  run,
};
