import { imtcpGroup } from '@paceline/controllers';
import type { ControllerSpec, SimulationResult } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, mean } from '../tear/runs.js';
import { contest, NETWORK_METHOD, percents, rivals, shareChart, shareMet, slotOptions, THESIS } from './network.js';

const REQUIRED_BITRATE = 20e6;
const SESSIONS = 10;

function run(effort: Effort): Outcome {
  const counts = effort.quick ? [800] : [400, 800, 1000, 1200];
  const runSeeds = createRunner(effort, 2 * counts.length);
  const sweep = (create: () => ControllerSpec): number[] =>
    counts
      .map((count): SimulationResult[] => {
        const users = rivals(count, { web: { model: 'surge' }, start: { min: '1s', max: '3s' } });
        return runSeeds(() => contest(create(), SESSIONS, [users], effort.quick ? 3 : 12));
      })
      .map((results) => shareMet(results, REQUIRED_BITRATE));
  const group = sweep(() => imtcpGroup(slotOptions(REQUIRED_BITRATE)));
  const reno = sweep(() => 'reno');

  const findings: Finding[] = [
    {
      claim: `Against ${counts.join(', ')} web users, a group of 10 meets 20 Mbit/s in more slots than 10 Reno flows`,
      measured: `group ${percents(group)}; Reno ${percents(reno)}`,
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
