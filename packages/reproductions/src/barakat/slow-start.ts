import { overflowWindowPackets } from '@paceline/models';
import type { FlowResult, Scenario, SimulationResult } from '@paceline/sim';
import { NS2_SHORT_TRANSFER } from '../ns2.js';
import type { Chart, Effort, Finding, Outcome, Reproduction } from '../reproduction.js';
import { createSingleRunner, THESIS } from './runs.js';

const BITRATE = 1.5e6;
const RTT_MS = 200;
const PACKET_BYTES = 512;
const QUEUE_PACKETS = 30;
const LINK_PACKETS_PER_SECOND = BITRATE / (8 * PACKET_BYTES);
const PATH_PACKETS = Math.floor((LINK_PACKETS_PER_SECOND * RTT_MS) / 1000);
const FILE_KILOBYTES = 100;
const LONG_KILOBYTES = 1000;
const SIZES_KILOBYTES = [10, 25, 50, FILE_KILOBYTES, 150, 200, 300, 500, LONG_KILOBYTES];

const NAMES = {
  standard: 'standard',
  'byte-counting': 'Byte Counting',
  'decreasing-byte-counting': 'Decreasing Byte Counting',
} as const;
type Kind = keyof typeof NAMES;

interface Variant {
  readonly name: string;
  /** By the size of the file, in kilobytes. */
  readonly seconds: ReadonlyMap<number, number>;
  readonly lostPackets: number;
  readonly windows: readonly (readonly [number, number])[];
}

const scenario = (slowStart: Kind, kilobytes: number): Scenario => ({
  duration: '20s',
  series: kilobytes === LONG_KILOBYTES ? '20ms' : undefined,
  link: { bitrate: `${BITRATE}bps`, delay: `${RTT_MS / 2}ms`, queue: { packets: QUEUE_PACKETS } },
  flows: [
    {
      tcp: 'sack',
      slowStart,
      size: 1000 * kilobytes,
      packetBytes: PACKET_BYTES,
      delayedAcks: true,
      initialWindowPackets: 1,
      slowStartThresholdPackets: PATH_PACKETS,
    },
  ],
});

function measure(kind: Kind, simulate: (scenario: Scenario) => SimulationResult): Variant {
  const results = SIZES_KILOBYTES.map((kilobytes) => simulate(scenario(kind, kilobytes)));
  const flowOf = (result: SimulationResult): FlowResult => result.flows[0] as FlowResult;
  const secondsOf = (result: SimulationResult): number =>
    (flowOf(result).transfers?.durationMs.mean ?? Infinity) / 1000;
  const long = results.at(-1) as SimulationResult;
  const windows = flowOf(long).series?.figures.windowPackets ?? [];
  return {
    name: NAMES[kind],
    seconds: new Map(results.map((result, index) => [SIZES_KILOBYTES[index] as number, secondsOf(result)])),
    lostPackets: flowOf(long).packetsLost,
    windows: (long.timesMs ?? [])
      .filter((timeMs) => timeMs <= 5000)
      .map((timeMs, index) => [timeMs / 1000, windows[index] ?? Number.NaN]),
  };
}

function judge(standard: Variant, counting: Variant, decreasing: Variant): Finding[] {
  const all = [standard, counting, decreasing];
  const overflow = (packetsPerAck: number): number =>
    overflowWindowPackets({
      rttMs: RTT_MS,
      linkPacketsPerSecond: LINK_PACKETS_PER_SECOND,
      queuePackets: QUEUE_PACKETS,
      packetsPerAck,
    });
  const secondsToThreshold = ({ windows }: Variant): number =>
    windows.find(([, window]) => window >= PATH_PACKETS)?.[0] ?? Infinity;
  const ranking = (kilobytes: number, explanation?: string): Finding => {
    const seconds = (variant: Variant): number => variant.seconds.get(kilobytes) as number;
    const holds = seconds(decreasing) < seconds(standard) && seconds(standard) < seconds(counting);
    return {
      claim: `Decreasing Byte Counting sends ${kilobytes} kB soonest, and Byte Counting last`,
      measured: all.map((variant) => `${variant.name} ${seconds(variant).toFixed(2)} s`).join(', '),
      holds,
      explanation: holds ? undefined : explanation,
    };
  };
  return [
    {
      claim:
        `Only Byte Counting overflows the queue before the threshold of ${PATH_PACKETS} packets ` +
        `(eq. 7.4 gives it ${overflow(1)}, and the standard rule ${overflow(2)})`,
      measured: `packets lost: ${all.map((variant) => `${variant.name} ${variant.lostPackets}`).join(', ')}`,
      holds: counting.lostPackets > 0 && standard.lostPackets + decreasing.lostPackets === 0,
    },
    {
      claim: 'Decreasing Byte Counting reaches the threshold sooner than the standard rule',
      measured: `${secondsToThreshold(decreasing).toFixed(2)} s against ${secondsToThreshold(standard).toFixed(2)} s`,
      holds: secondsToThreshold(decreasing) < secondsToThreshold(standard),
    },
    ranking(LONG_KILOBYTES),
    {
      ...ranking(
        FILE_KILOBYTES,
        'The claim rests on Reno, which meets several losses in a window with a timeout (7.3.1); the simulator has ' +
          `only SACK, which repairs Byte Counting's ${counting.lostPackets} losses in one round trip. A file this short ` +
          'ends before the halved window can cost anything, and the order turns for longer ones.',
      ),
      quoted: NS2_SHORT_TRANSFER,
    },
  ];
}

function run(effort: Effort): Outcome {
  const simulate = createSingleRunner(effort, 3 * SIZES_KILOBYTES.length);
  const variants = [
    measure('standard', simulate),
    measure('byte-counting', simulate),
    measure('decreasing-byte-counting', simulate),
  ] as const;
  const charts: Chart[] = [
    {
      title: 'The window',
      xLabel: 'Time (s)',
      yLabel: 'Packets',
      kind: 'line',
      series: variants.map(({ name, windows }) => ({ name, points: windows })),
    },
    {
      title: 'Throughput against the size of the file',
      xLabel: 'kB',
      yLabel: 'kbit/s',
      logX: true,
      kind: 'line',
      series: variants.map(({ name, seconds }) => ({
        name,
        points: [...seconds].map(([kilobytes, time]) => [kilobytes, (8 * kilobytes) / time] as const),
      })),
    },
  ];
  return { findings: judge(...variants), charts };
}

export const slowStart: Reproduction = {
  name: 'barakat-slow-start',
  title: 'Three slow starts and a 30-packet queue',
  source: `${THESIS}, 7.4`,
  method:
    'One TCP with delayed ACKs and 512-byte packets, whose slow-start threshold is the bandwidth-delay product. The ' +
    'text gives that as about 70 packets; here it is 73, from 1.5 Mbit/s and 200 ms. The TCP is SACK, where the ' +
    "thesis's is Reno. Nothing is random, so seeds make no difference.",
  run,
};
