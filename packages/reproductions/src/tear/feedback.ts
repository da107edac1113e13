import type { FlowSpec } from '@paceline/sim';
import type { Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createRunner } from '../runs.js';
import { kbps, meanOf, THESIS } from './paths.js';

const BITRATES = [280e3, 2e6, 10e6];
const FLOWS: Readonly<Record<string, FlowSpec>> = {
  'TEAR at the receiver': { controller: 'tear' },
  'TEAR at the sender': { controller: 'tear', receiverHalf: false },
  TCP: { tcp: 'sack', delayedAcks: true },
};

function run(effort: Effort): Outcome {
  const bitrates = effort.quick ? BITRATES.slice(1, 2) : BITRATES;
  const runSeeds = createRunner(effort, bitrates.length * Object.keys(FLOWS).length);
  const rows = bitrates.map((bitrate) => ({
    bitrate,
    returned: Object.values(FLOWS).map((flow) => {
      const link = { bitrate: `${bitrate}bps`, delay: '25ms', queue: { time: '100ms' } };
      const results = runSeeds({ duration: effort.quick ? '20s' : '40s', warmup: '10s', link, flows: [flow] });
      return meanOf(results, 'tcp' in flow ? 'tcp' : 'session', ({ feedbackBitrate }) => feedbackBitrate);
    }),
  }));
  const findings = rows.map(
    ({ bitrate, returned: [atReceiver = NaN, atSender = NaN, tcp = NaN] }): Finding => ({
      claim: `On ${kbps(bitrate)} kbit/s, a receiver that runs TEAR sends back less than one that acknowledges packets`,
      measured: `${kbps(atReceiver)} kbit/s, against ${kbps(atSender)} with TEAR at the sender and ${kbps(tcp)} with TCP`,
      holds: atReceiver < Math.min(atSender, tcp),
    }),
  );
  const series = Object.keys(FLOWS).map((name, index) => ({
    name,
    points: rows.map(({ bitrate, returned }) => [bitrate / 1000, (returned[index] ?? NaN) / 1000] as const),
  }));
  const axes = { xLabel: 'Link (kbit/s)', yLabel: 'Sent back (kbit/s)', logX: true, logY: true };
  return { findings, charts: [{ title: 'Traffic on the return path', ...axes, kind: 'line', series }] };
}

export const feedback: Reproduction = {
  name: 'tear-feedback',
  title: "What TEAR's two placements cost on the return path",
  source: `${THESIS}, 3.2`,
  method:
    'One greedy flow on a link with a 50 ms round trip and a 100 ms queue, for 30 s after a warm-up. Bytes are as on ' +
    'the wire, headers included. TCP acknowledges every second packet.',
  run,
};
