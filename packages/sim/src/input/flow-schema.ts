import { SLOW_STARTS } from '@paceline/controllers/shared';
import type { ControllerFactory } from '@paceline/core';
import * as z from 'zod';
import { limits } from './limits.js';
import {
  bitrate,
  bitrateFrom,
  boundsOf,
  checkOrder,
  delay,
  periods,
  refuse,
  share,
  sizeFrom,
  spread,
  time,
  timeFrom,
} from './quantities.js';
import { toBytes, toMs } from './units.js';

const MIN_SESSION_PACKET_BYTES = 200;

function isFactory(value: unknown): value is ControllerFactory {
  const { name, create } = (value ?? {}) as Partial<ControllerFactory>;
  return typeof name === 'string' && typeof create === 'function';
}

const controller = z
  .union([
    z
      .string()
      .min(1)
      .meta({ description: 'The name of a controller.', examples: ['glide', 'tfwc', 'tfrc'] }),
    z.strictObject({ name: z.string().min(1), options: z.record(z.string(), z.unknown()).optional() }),
    // Only code can give a factory, so no JSON matches this.
    z.custom<ControllerFactory>(isFactory, { params: { mismatch: true } }).meta({ not: {} }),
  ])
  .meta({ id: 'controller' });

const repair = z.enum(['none', 'retransmit', 'fec', 'auto', 'reliable']);
const transferSize = sizeFrom(1, 1e12);

const demand = z
  .union([bitrateFrom(0), z.array(z.strictObject({ at: time, bitrate: bitrateFrom(0) })).superRefine(checkOrder)])
  .describe('The most that it has to send, constant or in steps. At 0 it pauses.');

const framed = {
  start: time.optional().describe('When its channel opens, if later than the flow starts.'),
  deadline: timeFrom(1, 600_000).optional().describe('A frame that takes longer is late. 200ms unless given.'),
  expire: z.boolean().optional().describe('False still sends frames that are past their deadline.'),
  demand: demand.optional(),
};

const sourceObject = z.discriminatedUnion('type', [
  z.strictObject({ type: z.literal('greedy') }),
  z.strictObject({ type: z.literal('transfer'), size: transferSize }),
  z.strictObject({
    type: z.literal('audio'),
    bitrate: bitrate.optional(),
    interval: timeFrom(1, 1000).optional(),
    ...framed,
  }),
  z.strictObject({
    type: z.literal('video'),
    weight: z.number().min(0.001).max(1000).optional().describe('Its share of the target among a list of sources.'),
    fps: z.number().min(1).max(240).optional(),
    bitrate: bitrate.optional().describe('Encodes at this rate whatever the target.'),
    lag: delay.optional().describe('How long a new target takes to reach the encoder. 100ms unless given.'),
    hold: delay.optional().describe('The least time between two changes of rate.'),
    keyFrameInterval: timeFrom(1).optional().describe('Without it, only the first frame is a key frame.'),
    keyFrameRatio: z.number().min(1).max(100).optional().describe("A key frame's size over the mean. 4 unless given."),
    sizeNoise: share.optional().describe("The scale of the Laplacian noise on a frame's size. 0.15 unless given."),
    intervalNoise: share.optional().describe('The same for the time between frames. 0.15 unless given.'),
    ...framed,
  }),
]);

const source = z.union([z.enum(['greedy', 'audio', 'video']), sourceObject]).meta({ id: 'source' });

const quicWindow = z.enum(['newreno', 'cubic', 'quiche']);
export const quic = z.union([
  quicWindow,
  z.strictObject({ window: quicWindow, queuePackets: z.int().min(1).max(1e6).optional() }),
]);

const common = {
  name: z.string().max(200).optional(),
  count: z.int().min(1).max(limits.flows).optional().describe('How many such flows.'),
  start: spread(time, toMs).optional(),
  stop: time.optional(),
  rtt: spread(delay, toMs).optional().describe("Its round trip with empty queues; no less than the link's."),
  direction: z.enum(['forward', 'reverse']).optional(),
  hops: z
    .strictObject({ first: z.int().min(0), last: z.int().min(0) })
    .optional()
    .describe('The links in series that it crosses, from 0.'),
  packetBytes: z.int().min(64).max(9000).optional().describe('A full packet on the wire.'),
};

const sessionFlow = z.strictObject({
  controller,
  ...common,
  source: z
    .union([source, z.array(source).min(1).max(16)])
    .optional()
    .describe('Each of a list has its own channel.'),
  minBitrate: bitrate.optional(),
  startBitrate: bitrate.optional(),
  maxBitrate: bitrate.optional(),
  repair: repair.optional(),
  swaps: z
    .array(z.strictObject({ at: time, controller }))
    .superRefine(checkOrder)
    .optional(),
  receiverHalf: z.boolean().optional().describe("False: the receiver lacks the controller's receiver half."),
  receiverStalls: periods.optional().describe('Periods in which the receiver reads nothing and runs no timer.'),
  quic: quic.optional().describe("QUIC's own window and datagram queue, underneath at both ends."),
});

const tcpFlow = z.strictObject({
  tcp: z.enum(['sack', 'cubic']),
  ...common,
  minRto: timeFrom(1, 60_000).optional(),
  delayedAcks: z.boolean().optional(),
  initialWindowPackets: z.int().min(1).max(1000).optional(),
  slowStart: z.enum(SLOW_STARTS).optional(),
  slowStartThresholdPackets: z.number().min(2).optional(),
  maxWindowPackets: z.int().min(1).max(1e6).optional(),
  maxBitrate: bitrate.optional().describe('The application writes no faster than this.'),
  sendJitter: delay.optional().describe('It waits a uniform time of up to this before each packet.'),
  size: transferSize.optional().describe('Sends this much payload and ends.'),
  web: z
    .strictObject({
      connections: z.int().min(1).max(100).optional(),
      size: spread(transferSize, toBytes).optional(),
      idle: timeFrom(1).optional().describe('The mean.'),
      startIdle: z.boolean().optional(),
      model: z.enum(['rfc8868', 'surge']).optional().describe('Supplies what is not given. surge has heavy tails.'),
    })
    .optional()
    .describe('Bursts of short connections, with idle times between.'),
});

const constantFlow = z.strictObject({
  constant: bitrate.describe('Sends at this rate on the wire, whatever happens.'),
  ...common,
  on: timeFrom(1).optional(),
  off: timeFrom(1).optional(),
  periods: z.enum(['fixed', 'exponential']).optional().describe('Whether on and off are exact, or means.'),
  spacing: z.enum(['even', 'poisson']).optional(),
});

export const flow = z
  .union([sessionFlow, tcpFlow, constantFlow])
  .superRefine((spec, context) => {
    if (spec.stop !== undefined && toMs(spec.stop) <= boundsOf(spec.start ?? '0s', toMs)[1]) {
      refuse(context, 'the flow stops before it starts; make this later than start', 'stop');
    }
    if ('controller' in spec && (spec.packetBytes ?? Infinity) < MIN_SESSION_PACKET_BYTES) {
      refuse(context, `a session's headers need more room; give at least ${MIN_SESSION_PACKET_BYTES}`, 'packetBytes');
    }
    if ('tcp' in spec && spec.web && spec.size !== undefined) {
      refuse(context, 'a web flow has its sizes in web.size; move this there', 'size');
    }
    if ('constant' in spec && (spec.on === undefined) !== (spec.off === undefined)) {
      refuse(context, 'give both on and off, or neither');
    }
  })
  .meta({ id: 'flow' });

export type ControllerSpec = z.infer<typeof controller>;
export type SourceSpec = z.infer<typeof source>;
export type SourceObject = z.infer<typeof sourceObject>;
export type QuicSpec = z.infer<typeof quic>;
export type SessionFlowSpec = z.infer<typeof sessionFlow>;
export type TcpFlowSpec = z.infer<typeof tcpFlow>;
export type ConstantFlowSpec = z.infer<typeof constantFlow>;
export type FlowSpec = SessionFlowSpec | TcpFlowSpec | ConstantFlowSpec;
