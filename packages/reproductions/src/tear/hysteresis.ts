import type { FlowResult } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import {
  HYSTERESIS,
  kbps,
  meanOf,
  RATE_AXES,
  rateSeries,
  THESIS,
  tearFlow,
  throughputOf,
  WIRELESS_METHOD,
  wirelessLink,
} from './paths.js';

const SINGLE_THRESHOLDS_MS = [800, 1000, 1200];
const LEAST_SWING = 0.1;
/** A smaller difference is within the scatter of the seeds. */
const LEAST_GAIN = 0.1;
const CHART_POINTS = 200;

/** Times that the rate rose by a tenth from a trough and then fell by a tenth from the peak. */
function oscillations({ series }: FlowResult): number {
  let count = 0;
  let isRising = true;
  let extreme = 0;
  for (const rate of series?.figures.reportedBitrate ?? []) {
    if (rate === null) continue;
    if (isRising ? rate < extreme * (1 - LEAST_SWING) : rate > extreme * (1 + LEAST_SWING)) {
      if (isRising) count++;
      isRising = !isRising;
      extreme = rate;
    }
    extreme = isRising ? Math.max(extreme, rate) : Math.min(extreme, rate);
  }
  return count;
}

function run(effort: Effort): Outcome {
  const minutes = effort.quick ? 10 : 30;
  const runSeeds = createRunner(effort, 1 + SINGLE_THRESHOLDS_MS.length);
  const [loop, ...singles] = [HYSTERESIS, ...SINGLE_THRESHOLDS_MS.map((ms) => ({ lowRttMs: ms, highRttMs: ms }))].map(
    (thresholds) => {
      const results = runSeeds((seed) => ({
        duration: `${60 * minutes}s`,
        series: '1s',
        link: wirelessLink(64e3, 0.05, seed, 60_000 * minutes),
        flows: [tearFlow({ signal: 'delay', ...thresholds })],
      }));
      const perMinute = meanOf(results, 'session', oscillations) / minutes;
      const text = `${perMinute.toFixed(2)} a minute at ${kbps(throughputOf(results, 'session'))} kbit/s`;
      return { thresholdMs: thresholds.highRttMs, results, perMinute, text };
    },
  );
  const findings = singles.map(({ thresholdMs, perMinute, text }): Finding => {
    const holds = (loop?.perMinute ?? NaN) < (1 - LEAST_GAIN) * perMinute;
    return {
      claim: `The loop oscillates less often (by a tenth or more) than one threshold at ${thresholdMs} ms`,
      measured: `${loop?.text}, against ${text}`,
      holds,
      explanation: holds
        ? undefined
        : `The claim is too strong here: against ${thresholdMs} ms the gain is small. The averaged rate lags the window, ` +
          'so the queue runs up and down through the whole band in a small part of each cycle, and does not hover at ' +
          'a threshold as the thesis describes.',
    };
  });
  const series = [
    rateSeries('one threshold at 1,000 ms', singles[1]?.results ?? []),
    rateSeries('800 and 1,200 ms', loop?.results ?? []),
  ].map(({ name, points }) => ({ name, points: points.slice(0, CHART_POINTS) }));
  return { findings, charts: [{ title: 'TEAR on delay, with and without hysteresis', ...RATE_AXES, series }] };
}

export const hysteresis: Reproduction = {
  name: 'tear-hysteresis',
  title: 'Two thresholds oscillate less than one',
  source: `${THESIS}, 6.5`,
  method:
    `One flow for 30 minutes on 64 kbit/s. ${WIRELESS_METHOD} Fades take 5% of the time. An oscillation is a rise ` +
    'of the reported rate by a tenth and then a fall by a tenth. The thesis does not give its single threshold.',
  needsFullRun: true,
  run,
};
