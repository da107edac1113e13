import type { LinkSpec } from 'paceline/sim';
import * as z from 'zod';
import { type LinkSettings, VARIATIONS } from '../api.js';

const STEP_SECONDS = 10;
/** Two hours of them. */
const STEPS = 720;

const schema = z.strictObject({
  megabits: z.number().min(0.1).max(100),
  roundTripMs: z.int().min(0).max(2000),
  lossPercent: z.number().min(0).max(50),
  queueMs: z.int().min(1).max(10_000),
  variation: z.enum(VARIATIONS),
});

export function readLinkSettings(json: string): LinkSettings {
  const { data, error } = schema.safeParse(JSON.parse(json));
  if (error) throw new Error(z.prettifyError(error));
  return data;
}

export function toLinkSpec(settings: LinkSettings): LinkSpec {
  const delay = `${settings.roundTripMs / 2}ms`;
  return {
    ...capacityOf(settings),
    delay,
    loss: settings.lossPercent / 100,
    queue: { time: `${settings.queueMs}ms` },
    reverse: { bitrate: '1000Mbps', delay, loss: 0 },
  };
}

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
