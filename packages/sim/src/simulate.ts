import { checkKeys, type Session, sum } from '@paceline/core';
import { builtInControllers, type NamedController, resolveController } from './controllers.js';
import { Recorder } from './figures/recorder.js';
import { tooMuchInFlight } from './input/estimate.js';
import type { FlowSpec } from './input/flow-spec.js';
import { limits } from './input/limits.js';
import { parseScenario } from './input/scenario.js';
import type { Scenario } from './input/scenario-spec.js';
import { toMs } from './input/units.js';
import { LinkChain, type NetworkOptions } from './link/network.js';
import type { SimulationResult } from './result.js';
import { VirtualClock } from './time/virtual-clock.js';
import { ConstantTraffic } from './traffic/constant.js';
import { Flow, type FlowIdentity, type Run } from './traffic/flow.js';
import { SessionTraffic } from './traffic/session.js';
import { TcpTraffic } from './traffic/tcp/traffic.js';
import type { Traffic } from './traffic/traffic.js';

export interface SimulateOptions extends Pick<NetworkOptions, 'readTrace'> {
  /** Controllers that flows may name, besides the built-in ones. */
  controllers?: Readonly<Record<string, NamedController>>;
  /** Called a hundred times, with the share of the run that is done. */
  onProgress?: (share: number) => void;
  /** The same, but also between those calls, every few hundredths of a second of work. It may throw to end the run. */
  onHeartbeat?: (share: number) => void;
  /** Called with each session before it sends, to record it, say. `flow` is its place in the result's `flows`. */
  onSession?: (session: Session, place: { flow: number; end: 'sender' | 'receiver' }) => void;
}

interface TrafficPlan extends Pick<FlowIdentity, 'kind' | 'algorithm'> {
  create(flow: Flow): Traffic;
}

function planTraffic(spec: FlowSpec, group: number, known: Readonly<Record<string, NamedController>>): TrafficPlan {
  if ('tcp' in spec) {
    return { kind: spec.web ? 'web' : 'tcp', algorithm: spec.tcp, create: (flow) => new TcpTraffic(flow, spec) };
  }
  if ('constant' in spec) {
    return { kind: 'constant', algorithm: 'constant', create: (flow) => new ConstantTraffic(flow, spec) };
  }
  const first = resolveController(spec.controller, known, ['flows', group, 'controller']);
  const swaps = (spec.swaps ?? []).map(({ at, controller }, index) => ({
    at,
    factory: resolveController(controller, known, ['flows', group, 'swaps', index, 'controller']),
  }));
  return { kind: 'session', algorithm: first.name, create: (flow) => new SessionTraffic(flow, spec, { first, swaps }) };
}

function createFlows(run: Run, specs: readonly FlowSpec[], known: Readonly<Record<string, NamedController>>): Flow[] {
  const planned = specs.flatMap((spec, group) => {
    const plan = planTraffic(spec, group, known);
    const name = spec.name ?? ('tcp' in spec ? `${plan.kind} ${plan.algorithm}` : plan.algorithm);
    return Array.from({ length: spec.count ?? 1 }, (_, copy) => ({ spec, group, copy, plan, name }));
  });
  return planned.map((entry) => {
    const { spec, group, copy, plan } = entry;
    const namesakes = planned.filter(({ name }) => name === entry.name);
    const name = namesakes.length > 1 ? `${entry.name} ${namesakes.indexOf(entry) + 1}` : entry.name;
    const identity = {
      name,
      kind: plan.kind,
      algorithm: plan.algorithm,
      group,
      direction: spec.direction ?? 'forward',
    };
    return new Flow(run, spec, identity, copy, plan.create);
  });
}

const PROGRESS_STEPS = 100;
const TIMERS_PER_HEARTBEAT = 5000;

function checkLoad(flows: readonly Flow[], nowMs: number): void {
  if (sum(flows.map(({ bytesInFlight }) => bytesInFlight)) <= limits.bytesInFlight) return;
  throw tooMuchInFlight(`are in flight at ${(nowMs / 1000).toFixed(3)} s`);
}

/**
 * Runs a scenario in virtual time. The same scenario gives the same result. Throws an `InputError` for a fault in the
 * scenario, and an `Error` if any session fails.
 */
export function simulate(input: Scenario, options: SimulateOptions = {}): SimulationResult {
  checkKeys('simulate', options, ['controllers', 'readTrace', 'onProgress', 'onHeartbeat', 'onSession']);
  const scenario = parseScenario(input);
  const { link, seed = 1 } = scenario;
  const durationMs = toMs(scenario.duration);
  const clock = new VirtualClock();
  const network = new LinkChain({ link, clock, seed, readTrace: options.readTrace });
  const run = { clock, network, seed, durationMs, warmupMs: toMs(scenario.warmup ?? '0s') };
  const flows = createFlows(run, scenario.flows, { ...builtInControllers, ...options.controllers });
  const recorder = new Recorder(scenario, clock, network, flows);
  for (const [index, flow] of flows.entries()) {
    flow.onSession = (session, end): void => options.onSession?.(session, { flow: index, end });
    clock.setTimer(flow.startMs, () => flow.start());
    if (flow.stopMs < durationMs) clock.setTimer(flow.stopMs, () => flow.stop());
  }
  try {
    for (let step = 1; step <= PROGRESS_STEPS; step++) {
      for (let isThere = false; !isThere; ) {
        isThere = clock.advanceTowards(durationMs * (step / PROGRESS_STEPS), TIMERS_PER_HEARTBEAT);
        checkLoad(flows, clock.now());
        options.onHeartbeat?.(clock.now() / durationMs);
      }
      options.onProgress?.(step / PROGRESS_STEPS);
    }
    return recorder.result();
  } finally {
    // A factory may outlive the run, and its controllers should not.
    for (const flow of flows) flow.stop();
  }
}
