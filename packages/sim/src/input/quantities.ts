import * as z from 'zod';
import { InputError, quote } from './error.js';
import type { Spread } from './flow-spec.js';
import { limits } from './limits.js';
import type { BitrateSteps } from './source-spec.js';
import { formatBitrate, formatMs, toBitrate, toBytes, toMs, toShare } from './units.js';

/** Refuses a value from inside a zod refinement. */
export function refuse(context: z.RefinementCtx, message: string, ...path: (string | number)[]): void {
  context.addIssue({ code: 'custom', message, path, continue: false });
}

const NUMBER = '^\\s*[+-]?[0-9.]+([eE][+-]?[0-9]+)?\\s*';
const UNIT_REQUIRED = { type: 'string', pattern: `${NUMBER}[^0-9.,\\s].*$` };
const UNIT_OPTIONAL = { type: ['number', 'string'], pattern: `${NUMBER}([^0-9.,\\s].*)?$` };

interface Bounds {
  readonly min: number;
  readonly max: number;
  format(bound: number): string;
}

/** Checks a quantity and leaves it as written, so that a parsed scenario is still a scenario. */
function quantity<Value>(
  convert: (value: Value) => number,
  bounds: Bounds,
  example: string,
  form: object = UNIT_REQUIRED,
): z.ZodType<Value, Value> {
  const { min, max, format } = bounds;
  const schema = z.custom<Value>().superRefine((value, context) => {
    // A list or an object is a mismatch of shape, which another member of a union may accept.
    if (typeof value !== 'string' && typeof value !== 'number') {
      const message = `a value such as ${quote(example)}`;
      context.addIssue({ code: 'invalid_type', expected: 'string', message, continue: false });
      return;
    }
    try {
      const amount = convert(value);
      if (amount >= min && amount <= max) return;
      refuse(context, `${quote(value)} is out of range; give from ${format(min)} to ${format(max)}`);
    } catch (error) {
      if (!(error instanceof InputError)) throw error;
      refuse(context, error.problem);
    }
  });
  return schema.meta({ ...form, examples: [example] });
}

export const timeFrom = (min: number, max: number = limits.durationMs): z.ZodType<string, string> =>
  quantity(toMs, { min, max, format: formatMs }, max > 60_000 ? '10s' : '25ms');

export const bitrateFrom = (min: number): z.ZodType<string, string> =>
  quantity(toBitrate, { min, max: limits.bitrate, format: formatBitrate }, '10Mbps');

export const sizeFrom = (min: number, max: number): z.ZodType<string | number, string | number> =>
  quantity(toBytes, { min, max, format: (bytes: number): string => `${bytes}B` }, '150kB', UNIT_OPTIONAL);

export const shareFrom = (min: number, max: number): z.ZodType<string | number, string | number> =>
  quantity(toShare, { min, max, format: (share: number): string => `"${share * 100}%"` }, '1%', UNIT_OPTIONAL);

export const time = timeFrom(0);
export const delay = timeFrom(0, 60_000);
export const bitrate = bitrateFrom(1000);
export const share = shareFrom(0, 1);
export const seed = z.int().min(0);

/** Refuses a list whose `at` times go backwards. */
export function checkOrder(steps: readonly { at: string }[], context: z.RefinementCtx): void {
  steps.forEach(({ at }, index) => {
    const before = steps[index - 1]?.at;
    if (before === undefined || toMs(at) >= toMs(before)) return;
    refuse(context, `${quote(at)} comes before the ${quote(before)} above it; list the times in order`, index, 'at');
  });
}

const period = z
  .strictObject({
    at: time,
    duration: timeFrom(1),
    every: timeFrom(1).optional().describe('Repeats it at this interval.'),
  })
  .superRefine(({ duration, every }, context) => {
    if (every === undefined || toMs(every) > toMs(duration)) return;
    refuse(context, `it would never end; make this longer than the duration, ${quote(duration)}`, 'every');
  });

export const periods = z.array(period).superRefine(checkOrder);

export const stepsOf = (steps: BitrateSteps = []): { at: string; bitrate: string }[] =>
  typeof steps === 'string' ? [{ at: '0s', bitrate: steps }] : steps;

export function spread<Value extends string | number>(
  value: z.ZodType<Value, Value>,
  convert: (value: Value) => number,
): z.ZodType<Spread<Value>, Spread<Value>> {
  const bounds = z.strictObject({ min: value, max: value }).superRefine(({ min, max }, context) => {
    if (convert(min) > convert(max)) refuse(context, `${quote(max)} is below min, ${quote(min)}; swap them`, 'max');
  });
  return z.union([value, bounds]);
}

export function boundsOf<Value extends string | number>(
  value: Spread<Value>,
  convert: (value: Value) => number,
): [min: number, max: number] {
  return typeof value === 'object' ? [convert(value.min), convert(value.max)] : [convert(value), convert(value)];
}
