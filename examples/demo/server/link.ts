import type { LinkSpec } from 'paceline/sim';
import * as z from 'zod';
import { type LinkSettings, type Settings, VARIATIONS } from '../api.js';
import { CONTROLLERS } from '../controllers.js';

const STEP_SECONDS = 10;
/** Two hours of them. */
const STEPS = 720;

const link = z.strictObject({
  megabits: z.number().min(0.1).max(100),
  delayMs: z.int().min(0).max(1000),
  jitterMs: z.int().min(0).max(1000),
  lossPercent: z.number().min(0).max(50),
  queueMs: z.int().min(1).max(10_000),
  variation: z.enum(VARIATIONS),
});
const schema = z.strictObject({
  up: link,
  down: link,
  controller: z.enum(Object.keys(CONTROLLERS)),
});

export function readSettings(json: string): Settings {
  const { data, error } = schema.safeParse(JSON.parse(json));
  if (error) throw new Error(z.prettifyError(error));
  return data;
}

export const toLinkSpec = ({ up, down }: Settings): LinkSpec => ({ ...oneWay(up), reverse: oneWay(down) });

const oneWay = (settings: LinkSettings): LinkSpec => ({
  ...capacityOf(settings),
  delay: `${settings.delayMs}ms`,
  jitter: `${settings.jitterMs}ms`,
  loss: settings.lossPercent / 100,
  queue: { time: `${settings.queueMs}ms` },
});

function capacityOf({ megabits, variation }: LinkSettings): LinkSpec {
  const bitrate = `${megabits}Mbps`;
  if (variation === 'steady') return { bitrate };
  if (variation !== 'steps') return { trace: { synthetic: variation, bitrate } };
  const changes = Array.from({ length: STEPS }, (_, step) => ({
    at: `${(step + 1) * STEP_SECONDS}s`,
    bitrate: step % 2 ? bitrate : `${(megabits / 3).toFixed(3)}Mbps`,
  }));
  return { bitrate, changes };
}
