import { mean } from '@paceline/core';
import { rateUnderMarkovPath } from '@paceline/models';
import type { Scenario } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import { signedPercent, THESIS, totalBitrate } from './runs.js';

const RTT_MS = 560;
const STEP_MS = 5000;
const PACKET_BYTES = 1000;
const LINK_BITRATE = 2e6;
/** Too fast for the flow to reach, as the model assumes. */
const FAST_BITRATE = 100e6;
const [LEAST_STAY, MOST_STAY] = [0.1, 0.9];
const ABOUT_DOUBLE = [1.75, 2.25] as const;

const scenario = (stay: number, bitrate: number, seconds: number): Scenario => ({
  duration: `${seconds + 60}s`,
  warmup: '60s',
  link: {
    bitrate: `${bitrate}bps`,
    delay: `${RTT_MS / 2}ms`,
    queue: { packets: 10_000 },
    loss: { step: `${STEP_MS}ms`, goodToBad: 1 - stay, badToGood: 1 - stay },
  },
  flows: [{ tcp: 'sack', packetBytes: PACKET_BYTES, slowStartThresholdPackets: 30 }],
});

function modelKilobits(stay: number): number {
  const path = { rttMs: RTT_MS, meanStepMs: STEP_MS, goodToBad: 1 - stay, badToGood: 1 - stay };
  return (8 * PACKET_BYTES * rateUnderMarkovPath(path).meanPacketsPerSecond) / 1000;
}

const describeRise = (from: number, to: number): string =>
  `${signedPercent(to / from)}, from ${Math.round(from)} to ${Math.round(to)} kbit/s`;

const describeNoise = (holds: boolean): string | undefined =>
  holds
    ? undefined
    : 'A few long good spells carry most of the gain, so a short run is noisy; try more seeds, in full.';

function judgeRise(stays: readonly number[], rates: readonly number[]): Finding[] {
  const [least, most] = [rates[0] as number, rates.at(-1) as number];
  const doubles = most / least >= ABOUT_DOUBLE[0] && most / least <= ABOUT_DOUBLE[1];
  return [
    {
      claim: 'At one rate of loss events, throughput rises with their burstiness',
      measured: `${rates.map(Math.round).join(', ')} kbit/s at β = ${stays.join(', ')}`,
      holds: rates.every((rate, index) => index === 0 || rate > (rates[index - 1] as number)),
    },
    {
      claim: 'From β = 0.1 to 0.9 it rises by about 100% (taken as 75% to 125%)',
      measured: describeRise(least, most),
      holds: doubles,
      explanation: describeNoise(doubles),
    },
  ];
}

function judgeModel(least: number, unlimited: number): Finding {
  const modelRise = modelKilobits(MOST_STAY) / modelKilobits(LEAST_STAY);
  const holds = Math.abs(unlimited / least / modelRise - 1) <= 0.15;
  return {
    claim: `Where the link is no limit, the rise is that of eq. 4.14, ${signedPercent(modelRise)} (to 15% of the ratio)`,
    measured: `${describeRise(least, unlimited)} on ${FAST_BITRATE / 1e6} Mbit/s`,
    holds,
    explanation: describeNoise(holds),
  };
}

function run(effort: Effort): Outcome {
  const stays = effort.quick ? [LEAST_STAY, MOST_STAY] : [LEAST_STAY, 0.3, 0.5, 0.7, MOST_STAY];
  const runSeeds = createRunner(effort, stays.length + (effort.quick ? 0 : 1));
  const measure = (stay: number, bitrate: number): number => {
    // Long good spells are few and carry most of the data, so the burstiest runs need the most time.
    const hours = (effort.quick ? 1 : 3) * (stay === MOST_STAY ? 4 : 1);
    return mean(runSeeds(scenario(stay, bitrate, 3600 * hours)).map(totalBitrate)) / 1000;
  };
  const points = stays.map((stay) => [stay, measure(stay, LINK_BITRATE)] as const);
  const rates = points.map(([, rate]) => rate);
  const findings = judgeRise(stays, rates);
  if (!effort.quick) findings.push(judgeModel(rates[0] as number, measure(MOST_STAY, FAST_BITRATE)));

  const curve = Array.from({ length: 17 }, (_, step) => LEAST_STAY + step * 0.05);
  const series = [
    { name: 'simulated', points },
    { name: 'eq. 4.14', points: curve.map((stay) => [stay, modelKilobits(stay)] as const), style: 'dashed' as const },
  ];
  const xLabel = 'Chance of keeping the state (β = γ)';
  return {
    findings,
    charts: [{ title: 'Throughput against burstiness', xLabel, yLabel: 'kbit/s', kind: 'line', series }],
  };
}

export const burstiness: Reproduction = {
  name: 'barakat-burstiness',
  title: 'Clustered loss events cost less',
  source: `${THESIS}, 4.3.3`,
  method:
    'One SACK TCP on 2 Mbit/s with a 560 ms round trip and 1,000-byte packets. A two-state chain steps every 5 s on ' +
    'average, and loses a packet at each step in its bad state, so there is a loss event every 10 s whatever the ' +
    'burstiness. The thesis runs each point for an hour; here a seed runs for three, and for twelve at β = 0.9.',
  run,
};
