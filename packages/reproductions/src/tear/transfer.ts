import { mean, median } from '@paceline/core';
import type { FlowSpec } from '@paceline/sim';
import type { Chart, Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, percent } from '../runs.js';
import { HYSTERESIS, THESIS, tcpFlow, tearFlow, WIRELESS_METHOD, wirelessLink } from './paths.js';

/** What the 144 kbit/s service carried in practice. */
const LINK_BITRATE = 70e3;
/** Stand in for the four times of day. */
const FADE_SHARES = [0.05, 0.1, 0.2, 0.3];
const LONGEST_MS = 600_000;
/** The thesis's "severe degradation". */
const SEVERE_BITRATE = 15e3;
/** Mean seconds in tables 7.1 and 7.2. */
const SIZES = [
  { kilobytes: 20, claimed: { tcp: 27, tear: 8 } },
  { kilobytes: 50, claimed: { tcp: 34, tear: 21 } },
  { kilobytes: 100, claimed: { tcp: 85, tear: 31 } },
] as const;

type Timed = (typeof SIZES)[number] & { readonly tcp: readonly number[]; readonly tear: readonly number[] };

const describe = (seconds: readonly number[]): string =>
  `${mean(seconds).toFixed(1)} s (median ${median(seconds).toFixed(1)}, longest ${Math.max(...seconds).toFixed(0)})`;

const speedFinding = ({ kilobytes, claimed, tcp, tear }: Timed): Finding => ({
  claim: `${kilobytes} kB: TEAR is quicker on average, ${claimed.tear} s to TCP's ${claimed.tcp} s`,
  measured: `${describe(tear)} to ${describe(tcp)}`,
  holds: mean(tear) < mean(tcp),
});

function trendFindings(sizes: readonly Timed[]): Finding[] {
  const leads = sizes.map(({ tcp, tear }) => median(tcp) / median(tear));
  const severeShare = (kind: 'tcp' | 'tear'): number =>
    mean(
      sizes.flatMap((size) => size[kind].map((seconds) => Number((8000 * size.kilobytes) / seconds < SEVERE_BITRATE))),
    );
  return [
    {
      claim: "TEAR's lead grows with the size: TCP's median time over TEAR's is 1.5, 1.4 and 2.2",
      measured: leads.map((lead) => lead.toFixed(2)).join(', '),
      holds: (leads.at(-1) as number) > Math.max(leads[0] as number, 1),
    },
    {
      claim: 'Fewer transfers fall under 15 kbit/s with TEAR than with TCP',
      measured: `${percent(severeShare('tear'))} against ${percent(severeShare('tcp'))}`,
      holds: severeShare('tear') < severeShare('tcp'),
    },
  ];
}

const distribution = (seconds: readonly number[]): [number, number][] =>
  [...seconds].sort((a, b) => a - b).map((value, index) => [value, (100 * (index + 1)) / seconds.length]);

const chartOf = ({ kilobytes, tcp, tear }: Timed): Chart => ({
  title: `Transfers of ${kilobytes} kB`,
  xLabel: 'Time (s)',
  yLabel: 'Finished (%)',
  logX: true,
  kind: 'line',
  series: [
    { name: 'TCP', points: distribution(tcp) },
    { name: 'TEAR', points: distribution(tear) },
  ],
});

function run(effort: Effort): Outcome {
  const fadeShares = FADE_SHARES.flatMap((share) => Array<number>(effort.quick ? 5 : 15).fill(share));
  const runSeeds = createRunner(effort, 2 * SIZES.length * fadeShares.length);
  const secondsOf = (flow: FlowSpec): number[] =>
    fadeShares
      .flatMap((fadeShare, trial) =>
        runSeeds((seed) => ({
          seed: 1000 * seed + trial,
          duration: `${LONGEST_MS}ms`,
          link: wirelessLink(LINK_BITRATE, fadeShare, 1000 * seed + trial, LONGEST_MS),
          flows: [flow],
        })),
      )
      .map(({ flows: [flow] }) => (flow?.transfers?.completed ? flow.transfers.durationMs.mean : LONGEST_MS) / 1000);
  const sizes = SIZES.map((entry): Timed => {
    const size = `${entry.kilobytes}kB`;
    return {
      ...entry,
      tcp: secondsOf({ ...tcpFlow(LINK_BITRATE), size }),
      tear: secondsOf({ ...tearFlow(HYSTERESIS), repair: 'reliable', source: { type: 'transfer', size } }),
    };
  });
  return { findings: [...sizes.map(speedFinding), ...trendFindings(sizes)], charts: sizes.map(chartOf) };
}

export const transfer: Reproduction = {
  name: 'tear-transfer',
  title: 'Reliable transfers over TEAR and over TCP',
  source: `${THESIS}, 7.5`,
  method:
    "TEAR on delay with repair: 'reliable', and SACK TCP, over 70 kbit/s, which is what the thesis's 144 kbit/s " +
    `service carried. ${WIRELESS_METHOD} Each seed has 15 transfers of each size at each of 5, 10, 20 and 30% of the ` +
    'time in fades, and both protocols meet the same fades. Neither has a handshake. A transfer is cut off at 600 s.',
  run,
};
