import * as z from 'zod';
import { InputError, quote } from './error.js';
import { checkBytesInFlight } from './estimate.js';
import { check } from './explain.js';
import { flow } from './flow-schema.js';
import type { FlowSpec } from './flow-spec.js';
import { limits } from './limits.js';
import { links } from './link-schema.js';
import type { LinkSpec } from './link-spec.js';
import { boundsOf, seed, time, timeFrom } from './quantities.js';
import type { Scenario } from './scenario-spec.js';
import { formatMs, toMs } from './units.js';

export const scenarioSchema = z
  .strictObject({
    $schema: z.string().optional(),
    version: z
      .literal(1, 'this release reads version 1 only; upgrade paceline for a later one')
      .optional()
      .describe('Of the format.'),
    name: z.string().max(200).optional(),
    description: z.string().max(10_000).optional(),
    duration: timeFrom(1),
    warmup: time.optional().describe('The start of the run, left out of its figures.'),
    seed: seed.optional().describe('1 unless given.'),
    link: links,
    flows: z.array(flow).min(1).max(limits.flows),
    series: timeFrom(1).optional().describe('Adds time series to the result, sampled at this interval.'),
    covInterval: timeFrom(1).optional().describe('The time scale at which smoothness is measured. 500ms unless given.'),
  })
  .meta({ title: 'Paceline scenario' });

export const hopsOf = (link: LinkSpec | readonly LinkSpec[]): readonly LinkSpec[] => [link].flat();

function checkFlow(spec: FlowSpec, index: number, { link, duration }: Scenario): void {
  const fail = (key: string, problem: string): never => {
    throw new InputError(problem, { path: ['flows', index, key] });
  };
  const hopCount = hopsOf(link).length;
  if (spec.hops && !(spec.hops.first <= spec.hops.last && spec.hops.last < hopCount)) {
    fail('hops', `give a first and a last link from 0 to ${hopCount - 1}, in that order`);
  }
  if (boundsOf(spec.start ?? '0s', toMs)[1] >= toMs(duration)) {
    fail('start', `the run is over by then; start before ${quote(duration)}`);
  }
}

const FLOW_KINDS = ['controller', 'tcp', 'constant'];

/** The schema would call the second kind an unknown key. */
function checkOneKindEach(input: unknown): void {
  const { flows } = (input ?? {}) as { flows?: unknown };
  if (!Array.isArray(flows)) return;
  flows.forEach((spec, index) => {
    const kinds = FLOW_KINDS.filter((kind) => spec?.[kind] !== undefined);
    if (kinds.length < 2) return;
    throw new InputError(`a flow is of one kind; give ${kinds.join(' and ')} a flow each`, { path: ['flows', index] });
  });
}

/** Checks a scenario, and gives it back with its quantities as written. Throws an `InputError` at the first fault. */
export function parseScenario(input: unknown): Scenario {
  checkOneKindEach(input);
  const scenario = check(scenarioSchema, input);
  const { duration, warmup = '0s', series, flows, link } = scenario;
  if (toMs(warmup) >= toMs(duration)) {
    throw new InputError(`it leaves nothing to measure; make it shorter than ${quote(duration)}`, { path: ['warmup'] });
  }
  const flowCount = flows.reduce((total, { count = 1 }) => total + count, 0);
  if (flowCount > limits.flows) {
    throw new InputError(`${flowCount} flows are too many; keep to ${limits.flows}`, { path: ['flows'] });
  }
  const leastSeriesMs = Math.ceil((toMs(duration) * (flowCount + 2 * hopsOf(link).length)) / limits.seriesPoints);
  if (series !== undefined && toMs(series) < leastSeriesMs) {
    throw new InputError(`that is over ${limits.seriesPoints} points; give ${formatMs(leastSeriesMs)} or more`, {
      path: ['series'],
    });
  }
  flows.forEach((spec, index) => {
    checkFlow(spec, index, scenario);
  });
  checkBytesInFlight(scenario);
  return scenario;
}

/** Checks the `link` of a scenario on its own. */
export const parseLink = (input: unknown): LinkSpec | LinkSpec[] => check(links, input, ['link']);

/** The JSON Schema of a scenario, for editors. */
export const scenarioJsonSchema = (): object =>
  z.toJSONSchema(scenarioSchema, { target: 'draft-7', unrepresentable: 'any' });
