import * as z from 'zod';
import { quote } from './error.js';
import {
  bitrate,
  bitrateFrom,
  checkOrder,
  delay,
  periods,
  refuse,
  share,
  sizeFrom,
  time,
  timeFrom,
} from './quantities.js';
import { toBitrate } from './units.js';

export const transferSize = sizeFrom(1, 1e12);

export const bitrateSteps = z.union([
  bitrateFrom(0),
  z.array(z.strictObject({ at: time, bitrate: bitrateFrom(0) })).superRefine(checkOrder),
]);

function checkRising(bitrates: readonly string[], context: z.RefinementCtx): void {
  bitrates.forEach((value, index) => {
    const before = bitrates[index - 1];
    if (before === undefined || toBitrate(value) > toBitrate(before)) return;
    refuse(context, `${quote(value)} is not above the ${quote(before)} before it; list them from low to high`, index);
  });
}

const rising = (item: z.ZodType<string, string>): z.ZodType<string[], string[]> =>
  z.array(item).min(1).max(32).superRefine(checkRising);

const framed = {
  start: time.optional().describe('When its channel opens, if later than the flow starts.'),
  deadline: timeFrom(1, 600_000)
    .optional()
    .describe(
      'A frame that takes longer is late. Unless given: 200ms, but 400ms for call and layers, and 2s for screen.',
    ),
  expire: z.boolean().optional().describe('False still sends frames that are past their deadline.'),
  demand: bitrateSteps.optional().describe('The most that it has to send, constant or in steps. At 0 it pauses.'),
  mutes: periods.optional().describe('Periods in which it sends nothing.'),
};

const pictures = {
  weight: z.number().min(0.001).max(1000).optional().describe('Its share of the target among a list of sources.'),
  fps: z.number().min(1).max(240).optional(),
  keyFrameInterval: timeFrom(1).optional().describe('Without it, key frames come only when they are needed.'),
  keyFrameRatio: z.number().min(1).max(100).optional().describe("A key frame's size over the mean. 4 unless given."),
  sizeNoise: share.optional().describe("The scale of the Laplacian noise on a frame's size. 0.15 unless given."),
  intervalNoise: share
    .optional()
    .describe('The same for the time between frames. Unless given: 0.15 for video, else 0.'),
  ...framed,
};

const lagging = {
  lag: delay.optional().describe('How long a new target takes to reach the encoder. 100ms unless given.'),
  hold: delay.optional().describe('The least time between two changes of rate.'),
};

const chained = {
  ...pictures,
  maxAge: timeFrom(1, 600_000)
    .optional()
    .describe('The sender gives a frame up after this, plus its sending time. As the video sender does, unless given.'),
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
    bitrate: bitrate.optional().describe('Encodes at this rate whatever the target.'),
    ...lagging,
    ...pictures,
  }),
  z.strictObject({
    type: z.literal('call'),
    ladder: rising(bitrateFrom(0))
      .optional()
      .describe("The least rate of each picture size. The video sender's unless given."),
    keyFrameOnChange: z.boolean().optional().describe('The encoder makes a key frame at each new setting.'),
    overshoot: z
      .number()
      .min(0.1)
      .max(10)
      .optional()
      .describe('What the encoder makes over what it is told. 1 unless given.'),
    ...lagging,
    ...chained,
  }),
  z.strictObject({
    type: z.literal('layers'),
    bitrates: rising(bitrate).describe('Of the layers, of which one is forwarded at a time.'),
    policy: z
      .boolean()
      .optional()
      .describe('True lets the encoder policy choose. Otherwise it is the highest that the target allows.'),
    ...chained,
  }),
  z.strictObject({
    type: z.literal('screen'),
    slideSize: sizeFrom(100, 1e6).optional().describe('150kB unless given.'),
    slideInterval: timeFrom(1).optional().describe('10s unless given.'),
    motion: periods.optional().describe('Periods in which it is encoded like a camera.'),
    ...lagging,
    ...chained,
  }),
]);

export const source = z
  .union([z.enum(['greedy', 'audio', 'video', 'call', 'screen']), sourceObject])
  .meta({ id: 'source' });
