import { SLOW_STARTS } from '@paceline/controllers/shared';
import { type ControllerFactory, isFactory } from '@paceline/core';
import * as z from 'zod';
import { limits } from './limits.js';
import { bitrate, boundsOf, checkOrder, delay, periods, refuse, spread, time, timeFrom } from './quantities.js';
import { bitrateSteps, source, transferSize } from './source-schema.js';
import { toBytes, toMs } from './units.js';

const MIN_SESSION_PACKET_BYTES = 200;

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

const quicWindow = z.enum(['newreno', 'cubic', 'quiche', 'chromium']);
export const quic = z.union([
  quicWindow,
  z.strictObject({
    window: quicWindow,
    queuePackets: z.int().min(1).max(1e6).optional(),
    spread: z
      .boolean()
      .optional()
      .describe("Spreads the session over more connections when QUIC's window is the limit, as connect and listen do."),
  }),
]);

const host = z
  .strictObject({
    timerTick: timeFrom(0.01, 60_000).optional().describe('Timers fire only at multiples of this.'),
    timerJitter: delay.optional().describe('Each timer is late by a uniform time of up to this.'),
    clockResolution: timeFrom(0.001, 1000).optional().describe('The clock is rounded down to a multiple of this.'),
    busy: periods.optional().describe('Periods in which the thread reads nothing, sends nothing and runs no timer.'),
  })
  .meta({ id: 'host' });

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
  desiredBitrate: bitrateSteps.optional().describe('What the application would like to send. 0 withdraws the wish.'),
  repair: repair.optional(),
  swaps: z
    .array(z.strictObject({ at: time, controller }))
    .superRefine(checkOrder)
    .optional(),
  receiverHalf: z.boolean().optional().describe("False: the receiver lacks the controller's receiver half."),
  senderHost: host.optional(),
  receiverHost: host.optional(),
  receiverStalls: periods.optional().describe('Short for receiverHost.busy.'),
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
