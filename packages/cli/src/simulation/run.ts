import type { ControllerFactory } from '@paceline/core';
import {
  type ControllerSpec,
  type FlowSpec,
  limits,
  type Scenario,
  type SimulationResult,
  simulate,
  type Trace,
  toMs,
} from '@paceline/sim';
import type { LoadedController } from '../input/controller.js';
import { placeOfError } from '../input/controller-file.js';
import { locatingFaults } from '../input/document.js';
import { directoryOf, type Setup } from '../input/setup.js';
import { readTraceFile } from '../lab.js';

const CHART_POINTS = 400;
/** Anything finer would show single packets and frames, not rates. */
const CHART_INTERVALS_MS = [100, 200, 250, 500];

/** The entries of `flows` that are under test: those with the same controller as the first that has one. */
export function subjectGroups({ name, scenario }: Setup): number[] {
  const keys = scenario.flows.map((flow) => ('controller' in flow ? JSON.stringify(flow.controller) : undefined));
  const first = keys.find(Boolean);
  if (!first)
    throw new Error(`${name}: no flow has a controller to replace; add { "controller": "tfwc" } to its flows`);
  return keys.flatMap((key, group) => (key === first ? [group] : []));
}

export function withController(setup: Setup, controller: ControllerFactory): FlowSpec[] {
  const groups = subjectGroups(setup);
  return setup.scenario.flows.map((flow, group) => (groups.includes(group) ? { ...flow, controller } : flow));
}

export function controllerNames({ flows }: Scenario): string[] {
  const specs = flows.flatMap((flow): ControllerSpec[] =>
    'controller' in flow ? [flow, ...(flow.swaps ?? [])].map(({ controller }) => controller) : [],
  );
  return specs.map((spec) => (typeof spec === 'string' ? spec : spec.name));
}

/** A round interval that gives a chart a few hundred points, and is within the simulator's limit. */
export function chartInterval({ series, duration, flows }: Scenario): string {
  const lines = flows.reduce((total, { count = 1 }) => total + count, 2 * limits.hops);
  const leastMs = toMs(duration) / Math.min(CHART_POINTS, limits.seriesPoints / lines);
  return series ?? `${CHART_INTERVALS_MS.find((ms) => ms >= leastMs) ?? Math.ceil(leastMs / 1000) * 1000}ms`;
}

const traces = new Map<string, Trace>();

/** Runs a setup with some of its settings changed. A fault in its file, or in a user's controller, is given its line. */
export async function runSetup(
  { scenario, document }: Setup,
  changes: Partial<Scenario>,
  loaded: readonly LoadedController[],
  onProgress: (share: number) => void,
): Promise<SimulationResult> {
  const directory = directoryOf(document);
  const readTrace = (path: string): Trace => {
    const key = `${directory}\0${path}`;
    const trace = traces.get(key) ?? readTraceFile(path, { directory });
    traces.set(key, trace);
    return trace;
  };
  const options = {
    controllers: Object.assign({}, ...loaded.map(({ named }) => named)),
    readTrace,
    onProgress,
    onHeartbeat: onProgress,
  };
  try {
    return await locatingFaults(document, () => simulate({ ...scenario, ...changes }, options));
  } catch (error) {
    const place = loaded.map(({ file }) => placeOfError(error, file)).find(Boolean);
    throw place ? new Error((error as Error).message + place, { cause: error }) : error;
  }
}
