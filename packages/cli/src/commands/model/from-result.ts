import { InputError } from '@paceline/sim';
import * as z from 'zod';
import { locatingFaults, readDocument } from '../../input/document.js';
import { unknownName } from '../../input/names.js';
import { MOST_LOSS_RATE, type Path, SHORTEST_RTT_MS, shortestBurstPackets } from './path.js';

const amount = z.number().min(0).max(1e15);
const share = z.number().min(0).max(1);

const link = z.object({
  capacityBitrate: amount,
  throughputBitrate: amount,
  dropRate: share,
  lossRate: share,
  meanLossBurstPackets: amount.optional(),
  queueLimit: z.union([z.object({ packets: amount }), z.object({ bytes: amount })]),
});

const flow = z.object({
  name: z.string(),
  kind: z.string(),
  direction: z.enum(['forward', 'reverse']),
  baseRttMs: amount,
  meanRttMs: amount.optional(),
  packetBytes: amount.min(1),
  packetsPerAck: amount.min(1).optional(),
  packetsSent: amount,
  throughputBitrate: amount,
  lossEvents: amount,
  lossEventTimesMs: z
    .array(amount)
    .refine(
      (times) => times.every((time, index) => index === 0 || time > (times[index - 1] as number)),
      'out of order',
    ),
});

/** The part of a `SimulationResult` that the models need. */
const result = z.object({
  version: z.literal(1),
  link,
  hops: z.array(z.object({ reverse: link })).min(1),
  flows: z.array(flow),
});

type Result = z.infer<typeof result>;
type Flow = z.infer<typeof flow>;

/** A path for each flow that sent anything, or for the one that is named. */
export async function pathsFromResult(file: string, flowName: string | undefined): Promise<Path[]> {
  const document = await readDocument(file);
  const run = await locatingFaults(document, () => parseResult(document.value));
  const chosen = flowName === undefined ? run.flows : [findFlow(run.flows, flowName)];
  const paths = chosen.filter((one) => one.packetsSent > 0).map((one) => pathOf(one, run));
  if (paths.length === 0) throw new InputError('no packets were sent after the warm-up', { file: document.file });
  return paths;
}

function parseResult(value: unknown): Result {
  const parsed = result.safeParse(value);
  if (parsed.success) return parsed.data;
  const has = (key: string): boolean => typeof value === 'object' && value !== null && key in value;
  if (!has('hops')) {
    const what = has('duration') ? 'this is a scenario, not its result' : 'this is not the result of one run';
    throw new InputError(`${what}; write one with "paceline simulate SCENARIO -o result.json"`);
  }
  const { message, path } = parsed.error.issues[0] as z.core.$ZodIssue;
  throw new InputError(`${message.replace(/^Invalid input: /, '')}; run the simulation again`, {
    path: path as (string | number)[],
  });
}

function findFlow(flows: readonly Flow[], name: string): Flow {
  const found = flows.find((one) => one.name === name) ?? flows[Number(name) - 1];
  if (found) return found;
  const names = flows.map((one) => one.name);
  throw new Error(unknownName('flow', name, names));
}

function pathOf(own: Flow, run: Result): Path {
  const narrowestReverse = run.hops
    .map((hop) => hop.reverse)
    .reduce((least, next) => (next.capacityBitrate < least.capacityBitrate ? next : least));
  const bottleneck = own.direction === 'forward' ? run.link : narrowestReverse;
  const { capacityBitrate, dropRate, queueLimit, meanLossBurstPackets } = bottleneck;
  if (capacityBitrate < 1) throw new Error(`the link of flow "${own.name}" had no capacity after the warm-up`);

  // What the queue dropped is congestion, which FEC would only add to.
  const lossRate =
    dropRate < 1 ? Math.min(Math.max((bottleneck.lossRate - dropRate) / (1 - dropRate), 0), MOST_LOSS_RATE) : 0;
  const peers = run.flows.filter(({ direction, kind }) => direction === own.direction && /^(session|tcp)$/.test(kind));
  const baseRttMs = Math.max(own.baseRttMs, SHORTEST_RTT_MS);
  return {
    baseRttMs,
    linkBitrate: capacityBitrate,
    queuePackets: 'packets' in queueLimit ? queueLimit.packets : queueLimit.bytes / own.packetBytes,
    packetBytes: own.packetBytes,
    packetsPerAck: own.packetsPerAck ?? 1,
    flows: Math.max(peers.length, 1),
    lossRate,
    meanBurstPackets: meanLossBurstPackets ? Math.max(meanLossBurstPackets, shortestBurstPackets(lossRate)) : undefined,
    run: {
      name: own.name,
      meanRttMs: Math.max(own.meanRttMs ?? baseRttMs, SHORTEST_RTT_MS),
      sentPackets: own.packetsSent,
      lossEvents: own.lossEvents,
      lossEventTimesMs: own.lossEventTimesMs,
      throughputBitrate: own.throughputBitrate,
      othersBitrate: Math.max(bottleneck.throughputBitrate * (1 - lossRate) - own.throughputBitrate, 0),
    },
  };
}
