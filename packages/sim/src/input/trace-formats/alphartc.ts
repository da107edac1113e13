import * as z from 'zod';
import { InputError } from '../error.js';
import { check } from '../explain.js';
import {
  canCarry,
  MAX_TRACE_BITRATE,
  MAX_TRACE_MS,
  type Trace,
  type TraceOptions,
  type TraceSegment,
} from './types.js';

const entry = z.object({
  duration: z.number().min(0).max(MAX_TRACE_MS),
  capacity: z
    .number()
    .min(0)
    .max(MAX_TRACE_BITRATE / 1000),
  loss: z.number().min(0).max(1).optional(),
  rtt: z.number().min(0).max(120_000).optional(),
});

const alphaRtcFile = z.object({ uplink: z.object({ trace_pattern: z.array(entry).min(1) }) });
const players = z.enum(['paceline', 'alphartc']).optional();

const PLAYERS_DIFFER =
  "packets wait while the capacity is 0, and loss applies one way; AlphaRTC's own player drops them, and applies " +
  'it both ways. Add #player=alphartc to the path for that, or #player=paceline to keep this';

/** In AlphaRTC's player a capacity of 0 loses every packet, and leaves the rate as it was. */
function withOutagesAsLoss(segments: readonly TraceSegment[]): TraceSegment[] {
  let bitrate = segments.findLast((segment) => segment.bitrate > 0)?.bitrate ?? 0;
  return segments.map((segment) => {
    bitrate = segment.bitrate || bitrate;
    return segment.bitrate > 0 ? segment : { ...segment, bitrate, lossRate: 1 };
  });
}

export function parseAlphaRtc(json: unknown, options: TraceOptions): Trace {
  const player = check(players, options.player, ['player']);
  let lossRate: number | undefined;
  let rttMs: number | undefined;
  const segments = check(alphaRtcFile, json)
    .uplink.trace_pattern.map(({ duration, capacity, loss, rtt }): TraceSegment => {
      lossRate = loss ?? (player === 'alphartc' ? undefined : lossRate);
      rttMs = rtt ?? rttMs;
      return { durationMs: duration, bitrate: capacity * 1000, lossRate, rttMs };
    })
    .filter(({ durationMs }) => durationMs > 0);
  if (!canCarry(segments)) {
    throw new InputError('nothing can ever pass; give a segment a duration and a capacity', {
      path: ['uplink', 'trace_pattern'],
    });
  }
  if (player === 'alphartc') return { segments: withOutagesAsLoss(segments), isTwoWay: true };
  const isInDoubt = !player && segments.some((segment) => segment.bitrate === 0 || segment.lossRate);
  return { segments, warnings: isInDoubt ? [PLAYERS_DIFFER] : [] };
}
