import type { FlowSpec } from '@paceline/sim';
import type { Chart, Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner, percent } from '../runs.js';
import { HYSTERESIS, kbps, THESIS, tcpFlow, tearFlow, throughputOf, WIRELESS_METHOD, wirelessLink } from './paths.js';

const NOMINAL_BITRATE = 64e3;
/** The most that a constant flow could get through the 64 kbit/s service (7.2). */
const EFFECTIVE_BITRATE = 50e3;
const CLAIMED = { tcp: 30e3, tear: 40e3 };
const TOLERANCE = 0.15;
const FADE_SHARES = [0, 0.025, 0.05, 0.1, 0.15, 0.2, 0.3];

interface Point {
  readonly fadeShare: number;
  readonly tcp: number;
  readonly tear: number;
}

/** The thesis gives no loss rate, so this finds the one at which TCP gets what it got there. */
function whereTcpMatches(points: readonly Point[]): Point {
  const index = points.findIndex(({ tcp }) => tcp <= CLAIMED.tcp);
  const [before, after] = [points[index - 1], points[index]];
  if (!before || !after) return { fadeShare: NaN, tcp: NaN, tear: NaN };
  const part = (before.tcp - CLAIMED.tcp) / (before.tcp - after.tcp);
  const between = (key: keyof Point): number => before[key] + part * (after[key] - before[key]);
  return { fadeShare: between('fadeShare'), tcp: between('tcp'), tear: between('tear') };
}

function findingOf(bitrate: number, points: readonly Point[]): Finding {
  const { fadeShare, tear } = whereTcpMatches(points);
  return {
    claim: `On ${kbps(bitrate)} kbit/s with burst loss, where TCP gets 30 kbit/s TEAR gets about 40 (to 15%)`,
    measured: `${kbps(tear)} kbit/s, with fades ${percent(fadeShare)} of the time`,
    holds: Math.abs(tear / CLAIMED.tear - 1) <= TOLERANCE,
    explanation:
      bitrate === NOMINAL_BITRATE && tear > CLAIMED.tear * (1 + TOLERANCE)
        ? "Neither is at fault: TEAR gets more here because this link carries all of its 64 kbit/s, and the thesis's " +
          'carried 50. On 50 kbit/s the claim holds.'
        : undefined,
  };
}

const chartOf = (bitrate: number, points: readonly Point[]): Chart => ({
  title: `One flow alone on a wireless link of ${kbps(bitrate)} kbit/s`,
  xLabel: 'Time in fades (%)',
  yLabel: 'Throughput (kbit/s)',
  kind: 'line',
  series: [
    { name: 'TCP', points: points.map(({ fadeShare, tcp }) => [100 * fadeShare, tcp / 1000]) },
    { name: 'TEAR', points: points.map(({ fadeShare, tear }) => [100 * fadeShare, tear / 1000]) },
  ],
});

function run(effort: Effort): Outcome {
  const bitrates = [NOMINAL_BITRATE, EFFECTIVE_BITRATE];
  const durationMs = effort.quick ? 600_000 : 2_000_000;
  const runSeeds = createRunner(effort, 2 * bitrates.length * FADE_SHARES.length);
  const curves = bitrates.map((bitrate) => {
    const points = FADE_SHARES.map((fadeShare): Point => {
      const alone = (flow: FlowSpec): number => {
        const results = runSeeds((seed) => ({
          duration: `${durationMs}ms`,
          link: wirelessLink(bitrate, fadeShare, seed, durationMs),
          flows: [flow],
        }));
        return throughputOf(results, 'tcp' in flow ? 'tcp' : 'session');
      };
      return { fadeShare, tcp: alone(tcpFlow(bitrate)), tear: alone(tearFlow(HYSTERESIS)) };
    });
    return { bitrate, points };
  });
  return {
    findings: curves.map(({ bitrate, points }) => findingOf(bitrate, points)),
    charts: curves.map(({ bitrate, points }) => chartOf(bitrate, points)),
  };
}

export const wireless: Reproduction = {
  name: 'tear-wireless',
  title: 'TEAR on delay outruns TCP on a lossy wireless link',
  source: `${THESIS}, 7.2`,
  method:
    `One flow at a time for 2,000 s, with R1 = 800 ms and R2 = 1,200 ms. ${WIRELESS_METHOD} The thesis gives no loss ` +
    'rate, so the share of time in fades is swept, and TEAR is read off where TCP gets 30 kbit/s. Its 64 kbit/s ' +
    'service carried only 50 kbit/s in practice, so both rates are run.',
  needsFullRun: true,
  run,
};
