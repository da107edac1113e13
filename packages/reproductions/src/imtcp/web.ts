import { imtcpGroup } from '@paceline/controllers';
import { mean } from '@paceline/core';
import type { ControllerSpec } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import {
  contest,
  meanMbps,
  NETWORK_METHOD,
  percents,
  rivals,
  shareChart,
  shareMet,
  slotOptions,
  THESIS,
} from './network.js';

const REQUIRED_BITRATE = 20e6;
const SESSIONS = 10;

function run(effort: Effort): Outcome {
  const counts = effort.quick ? [900] : [400, 800, 1000, 1200];
  const runSeeds = createRunner(effort, 2 * counts.length);
  const sweep = (create: () => ControllerSpec): { shares: number[]; text: string } => {
    const runs = counts.map((count) => {
      const users = rivals(count, { web: { model: 'surge' }, start: { min: '1s', max: '3s' } });
      return runSeeds(() => contest(create(), SESSIONS, [users], effort.quick ? 2 : 12));
    });
    const shares = runs.map((results) => shareMet(results, REQUIRED_BITRATE));
    return { shares, text: `${percents(shares)}, at ${meanMbps(runs)}` };
  };
  const { shares: group, text: groupText } = sweep(() => imtcpGroup(slotOptions(REQUIRED_BITRATE)));
  const { shares: reno, text: renoText } = sweep(() => 'reno');

  const findings: Finding[] = [
    {
      claim: `Against ${counts.join(', ')} web users, a group of 10 meets 20 Mbit/s in more slots than 10 Reno flows`,
      measured: `group ${groupText}; Reno ${renoText}`,
      holds: mean(group) > mean(reno),
    },
  ];
  if (!effort.quick) {
    findings.push({
      claim: "The group's share drops sharply (to under half) as web traffic grows",
      measured: percents(group),
      holds: (group.at(-1) as number) < (group[0] as number) / 2,
    });
  }
  const shares = { 'group of 10': group, Reno: reno };
  return { findings, charts: [shareChart('20 Mbit/s against web traffic', 'Web users', counts, shares)] };
}

export const web: Reproduction = {
  name: 'imtcp-web',
  title: 'ImTCP against short transfers',
  source: `${THESIS}, 3.3.1`,
  method:
    `${NETWORK_METHOD} Each user fetches one object at a time, with the sizes and pauses of the SURGE model. Each ` +
    'seed has 12 slots, judged on the sum of the 10 sessions.',
  run,
};
