import * as z from 'zod';
import { limits } from './limits.js';
import type { LinkConditions } from './link-spec.js';
import {
  bitrate,
  bitrateFrom,
  checkOrder,
  delay,
  periods,
  refuse,
  seed,
  share,
  shareFrom,
  sizeFrom,
  time,
  timeFrom,
} from './quantities.js';
import { toShare } from './units.js';

const queueLimit = {
  packets: z.int().min(1).max(1e6).optional().describe('How many may wait, besides the one being sent.'),
  bytes: sizeFrom(1, 1e9).optional(),
  time: timeFrom(0.1, 60_000)
    .optional()
    .describe('As many bytes as the link sends in this time. 300ms if no limit is given.'),
};

const queue = z
  .discriminatedUnion('type', [
    z.strictObject({ type: z.literal('droptail').optional(), ...queueLimit }),
    z.strictObject({
      type: z.literal('red'),
      ...queueLimit,
      minPackets: z.number().positive().optional().describe('The average queue at which drops begin.'),
      maxPackets: z.number().positive().optional().describe('The average queue at which they reach maxDropRate.'),
      maxDropRate: shareFrom(0.001, 1).optional(),
      weight: z.number().positive().max(1).optional().describe("Of each sample in the queue's average."),
      meanPacketBytes: z.int().min(40).max(65_535).optional(),
    }),
    z.strictObject({
      type: z.literal('codel'),
      ...queueLimit,
      target: timeFrom(0.1, 60_000).optional(),
      interval: timeFrom(1, 60_000).optional(),
    }),
    z.strictObject({
      type: z.literal('ack-filter'),
      ...queueLimit,
      threshold: z.int().min(1).max(1e6).optional().describe("How many of a flow's TCP ACKs may wait. 1 unless given."),
    }),
    z.strictObject({
      type: z.literal('delayed-ack-filter'),
      ...queueLimit,
      window: timeFrom(1, 60_000).optional().describe('Of the rate estimate; about a round trip. 200ms unless given.'),
      utilization: shareFrom(0.01, 1)
        .optional()
        .describe("Of the link, or of a flow's share, at which filtering starts. 0.9 unless given."),
      perFlow: z.boolean().optional().describe('False measures all flows as one.'),
      roundRobin: z.boolean().optional().describe('False serves in order of arrival. As perFlow unless given.'),
    }),
  ])
  .superRefine((spec, context) => {
    const given = (['packets', 'bytes', 'time'] as const).filter((key) => spec[key] !== undefined);
    if (given.length > 1) refuse(context, `a queue has one limit; keep only one of ${given.join(' and ')}`);
    if (spec.type === 'red' && spec.maxPackets !== undefined && !(spec.maxPackets > (spec.minPackets ?? Infinity))) {
      refuse(context, 'give a minPackets below it', 'maxPackets');
    }
  })
  .meta({ id: 'queue' });

const burstLoss = z
  .strictObject({ rate: share, burst: z.number().min(1).max(1e6).optional().describe('Mean packets lost in a row.') })
  .superRefine(({ rate, burst }, context) => {
    const least = toShare(rate) / (1 - toShare(rate));
    if (burst === undefined || burst >= least) return;
    refuse(context, `bursts this short cannot lose so much; lower the rate or lengthen the burst`, 'burst');
  });

const markovLoss = z.strictObject({
  step: timeFrom(1).describe(
    'The mean time between the steps of a Markov chain, each of which may lose the next packet.',
  ),
  spacing: z.enum(['poisson', 'even']).optional(),
  goodToBad: share,
  badToGood: share,
  lossWhenGood: share.optional(),
  lossWhenBad: share.optional(),
});

const loss = z
  .union([share, burstLoss, markovLoss, z.strictObject({ every: z.int().min(1).describe('Loses every nth packet.') })])
  .meta({ id: 'loss' });

export const SYNTHETIC_TRACES = ['lte', 'wifi', 'satellite'] as const;

const trace = z
  .union([
    z.string().min(1).describe('The path of a trace or a recorded call, with any options after a #.'),
    z.strictObject({
      synthetic: z.enum(SYNTHETIC_TRACES),
      bitrate: bitrate.optional().describe('Its mean.'),
      seed: seed.optional().describe("The scenario's unless given."),
    }),
  ])
  .meta({ id: 'trace' });

const jitter = z.union([
  delay.describe('The most that a packet is delayed.'),
  z.strictObject({
    max: delay,
    distribution: z.enum(['gaussian', 'uniform']).optional(),
    reorder: z.boolean().optional().describe('Lets packets overtake one another.'),
  }),
]);

/** What can change while a link runs. */
const conditions = z.strictObject({
  bitrate: bitrateFrom(0).optional(),
  trace: trace.optional(),
  delay: delay.optional().describe('One way.'),
  queue: queue.optional(),
  policer: z
    .strictObject({ bitrate, burst: sizeFrom(1500, 1e9) })
    .nullable()
    .optional()
    .describe('A token bucket before the queue.'),
  loss: loss.optional(),
  fec: z
    .strictObject({ dataUnits: z.int().min(1).max(1024), redundantUnits: z.int().min(0).max(1024) })
    .nullable()
    .optional()
    .describe('Sends each packet as a block of units, any dataUnits of which rebuild it. loss then applies to units.'),
  retransmission: z
    .strictObject({ rate: share, delay, attempts: z.int().min(1).max(100).optional() })
    .optional()
    .describe('Link-layer retries: each attempt fails at this rate and costs this delay.'),
  aggregation: delay.optional().describe('Packets arrive together, at this interval.'),
  jitter: jitter.optional(),
  reorder: z
    .strictObject({ rate: share, delay })
    .optional()
    .describe('This share of packets comes late by this delay.'),
  duplicate: share.optional(),
});

function checkCapacity(spec: LinkConditions, context: z.RefinementCtx): void {
  if (spec.bitrate !== undefined && spec.trace !== undefined) refuse(context, 'give bitrate or trace, not both');
}

const change = conditions.extend({ at: time }).superRefine(checkCapacity).meta({ id: 'change' });

const direction = conditions.extend({
  changes: z.array(change).superRefine(checkOrder).optional().describe('Settings that take over at set times.'),
  outages: periods.optional().describe('Periods in which every packet is lost.'),
  handovers: periods.optional().describe('Periods in which packets wait in the queue.'),
});

const hop = direction
  .extend({
    reverse: direction.superRefine(checkCapacity).optional().describe('The way back, where it differs.'),
    clock: z
      .strictObject({ offset: timeFrom(-1e10, 1e10).optional(), drift: shareFrom(-0.01, 0.01).optional() })
      .optional()
      .describe("The far end's clock against the near end's."),
  })
  .superRefine((spec, context) => {
    checkCapacity(spec, context);
    if (spec.bitrate !== undefined || spec.trace !== undefined) return;
    refuse(context, 'the capacity is missing; add "bitrate": "10Mbps" or "trace": "PATH"');
  })
  .meta({ id: 'link' });

export const links = z.union([hop, z.array(hop).min(1).max(limits.hops).describe('Bottlenecks in series.')]);
