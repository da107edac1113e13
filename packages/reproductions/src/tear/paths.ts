import type { Series } from '@paceline/charts';
import { type TearOptions, tear } from '@paceline/controllers';
import { mean } from '@paceline/core';
import {
  createRandom,
  type FlowResult,
  type LinkSpec,
  type SessionFlowSpec,
  type SimulationResult,
  type TcpFlowSpec,
} from '@paceline/sim';

export const THESIS = 'Jayaram, Performance Evaluation of TEAR over the Internet and Wireless Networks';

/** What a flow of the thesis had between the United States and Korea (4.2). */
export const INTERNET_BITRATE = 280e3;
/** The thesis gives no size. This was the default on such paths (RFC 879). */
export const PACKET_BYTES = 576;
/** 6.5. */
export const HYSTERESIS = { signal: 'delay', lowRttMs: 800, highRttMs: 1200 } as const;

const MEAN_FADE_MS = 500;

export const kbps = (bitrate: number): string => (bitrate / 1000).toFixed(bitrate < 10_000 ? 1 : 0);

/** Starts as TCP does, at about two packets an RTT, and has no floor to speak of. */
export const tearFlow = (options: TearOptions = {}): SessionFlowSpec => ({
  controller: tear(options),
  packetBytes: PACKET_BYTES,
  startBitrate: options.signal === 'delay' ? '16kbps' : '40kbps',
  minBitrate: '2kbps',
});

/** Each packet waits up to a packet's time on the link, against the phase effects of a drop-tail queue. */
export const tcpFlow = (linkBitrate: number): TcpFlowSpec => ({
  tcp: 'sack',
  packetBytes: PACKET_BYTES,
  sendJitter: `${(8000 * PACKET_BYTES) / linkBitrate}ms`,
});

export const internetLink = (bitrate: number): LinkSpec => ({
  bitrate: `${bitrate}bps`,
  delay: '100ms',
  queue: { packets: Math.round((0.3 * bitrate) / 8 / PACKET_BYTES) },
});

/** An idle round trip of 500 to 800 ms (6.3), and fades (6.4) that take `fadeShare` of the time, both ways. */
export function wirelessLink(bitrate: number, fadeShare: number, seed: number, durationMs: number): LinkSpec {
  const random = createRandom(seed, 'fades');
  const drawMs = (meanMs: number): number => Math.ceil(-meanMs * Math.log(1 - random()));
  const drawClearMs = (): number => drawMs((MEAN_FADE_MS * (1 - fadeShare)) / fadeShare);
  const outages = [];
  for (let atMs = drawClearMs(); atMs < durationMs; atMs += drawClearMs()) {
    const fadeMs = drawMs(MEAN_FADE_MS);
    outages.push({ at: `${atMs}ms`, duration: `${fadeMs}ms` });
    atMs += fadeMs;
  }
  const jitter = { max: '150ms', distribution: 'uniform' } as const;
  return { bitrate: `${bitrate}bps`, delay: '215ms', queue: { packets: 30 }, jitter, reverse: { jitter }, outages };
}

export const WIRELESS_METHOD =
  'The link has an idle round trip of 500 to 800 ms, a queue of 30 packets of 576 bytes, and fades of 500 ms on ' +
  'average, at random times, in which every packet is lost both ways.';

/** The mean of a figure over the flows of one kind, and over the seeds. */
export const meanOf = (
  results: readonly SimulationResult[],
  kind: FlowResult['kind'],
  figure: (flow: FlowResult) => number | undefined,
): number =>
  mean(results.flatMap(({ flows }) => flows.filter((flow) => flow.kind === kind).map((flow) => figure(flow) ?? NaN)));

export const throughputOf = (results: readonly SimulationResult[], kind: FlowResult['kind']): number =>
  meanOf(results, kind, (flow) => flow.throughputBitrate);

/** Seconds against kbit/s, on the first seed. */
export function rateSeries(name: string, [result]: readonly SimulationResult[], flowIndex = 0): Series {
  const rates = result?.flows.at(flowIndex)?.series?.sendBitrate ?? [];
  return { name, points: rates.map((bitrate, index) => [(result?.timesMs?.[index] ?? NaN) / 1000, bitrate / 1000]) };
}

export const RATE_AXES = { xLabel: 'Time (s)', yLabel: 'Sent (kbit/s)', kind: 'line' } as const;
