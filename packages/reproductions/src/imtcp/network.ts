import { type ImtcpOptions, imtcp } from '@paceline/controllers';
import { mean, sum } from '@paceline/core';
import type { ControllerSpec, Scenario, SimulationResult, TcpFlowSpec } from '@paceline/sim';
import type { Chart } from '../reproduction.js';

export const THESIS = 'Yamanegi, TCP Congestion Control Mechanisms for Achieving Predictable Throughput';

export const NETWORK_METHOD =
  'The link has 100 Mbit/s, a 20 ms round trip and a drop-tail queue of 100 packets of 1,000 bytes. An evaluation ' +
  "slot is 1 s, and is met if the payload that reached the receiver in it comes to the required rate. The rivals' " +
  "TCP is SACK, where the thesis's is Reno.";

/** The rivals start by 2 s, and the control slot takes two evaluation slots to shrink. */
export const WARMUP_S = 4;
const PACKET_BYTES = 1000;

/** 4 Mbit/s at 20 ms. The thesis says 100 packets, but also that this gives 4 Mbit/s, which takes 10. */
export const LIMITED = { maxWindowPackets: 10 } as const;

export const slotOptions = (requiredBitrate: number): ImtcpOptions => ({ requiredBitrate, evaluationSlotMs: 1000 });

export const requiring = (requiredBitrate: number): ControllerSpec => imtcp(slotOptions(requiredBitrate));

export const rivals = (count: number, spec: Partial<TcpFlowSpec> = {}): TcpFlowSpec => ({
  tcp: 'sack',
  count,
  packetBytes: PACKET_BYTES,
  start: { min: '1s', max: '2s' },
  sendJitter: '0.1ms',
  ...spec,
});

/** Figure 5. The sessions' first packets arrive at 1 s, so that their slots are those of the series. */
export const contest = (
  controller: ControllerSpec,
  count: number,
  others: readonly TcpFlowSpec[],
  slots: number,
): Scenario => ({
  duration: `${WARMUP_S + slots}s`,
  warmup: `${WARMUP_S}s`,
  series: '1s',
  link: { bitrate: '100Mbps', delay: '10ms', queue: { packets: 100 } },
  flows: [{ controller, count, packetBytes: PACKET_BYTES, start: '990ms' }, ...others],
});

/** The payload that the sessions together delivered in each slot after the warm-up. */
export function slotBitrates({ flows, timesMs = [] }: SimulationResult): number[] {
  const sessions = flows.filter(({ kind }) => kind === 'session');
  const payloadShare =
    sum(sessions.map((flow) => flow.goodputBitrate)) / sum(sessions.map((flow) => flow.throughputBitrate));
  return timesMs
    .map((_, slot) => payloadShare * sum(sessions.map(({ series }) => series?.throughputBitrate[slot] ?? NaN)))
    .slice(WARMUP_S);
}

export const shareMet = (results: readonly SimulationResult[], requiredBitrate: number): number =>
  mean(results.flatMap(slotBitrates).map((bitrate) => Number(bitrate >= requiredBitrate)));

export const meanMbps = (runs: readonly (readonly SimulationResult[])[]): string =>
  `${runs.map((results) => (mean(results.flatMap(slotBitrates)) / 1e6).toFixed(1)).join(', ')} Mbit/s`;

/** `shares` has a list for each sender, in the order of `counts`. */
export const shareChart = (
  title: string,
  xLabel: string,
  counts: readonly number[],
  shares: Readonly<Record<string, readonly number[]>>,
): Chart => ({
  title,
  xLabel,
  yLabel: 'Evaluation slots met (%)',
  kind: 'line',
  series: Object.entries(shares).map(([name, values]) => ({
    name,
    points: counts.map((count, index) => [count, 100 * (values[index] ?? NaN)]),
  })),
});

export const percents = (shares: readonly number[]): string =>
  `${shares.map((share) => Math.round(100 * share)).join(', ')}%`;
