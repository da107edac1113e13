import { mean } from '@paceline/core';
import { type SimulationResult, simulate } from 'paceline/sim';
import type { Cell, Figures } from './cells.js';
import { toScenario } from './dumbbell.js';

const forwardMbps = ({ flows }: SimulationResult): number =>
  flows.reduce((total, flow) => total + (flow.direction === 'forward' ? flow.throughputBitrate / 1e6 : 0), 0);

/** The means over seeds 1 to `seeds`. */
export function measure({ dumbbell, ns2 }: Cell, seeds: number): Figures {
  const runs = Array.from({ length: seeds }, (_, index) => simulate({ ...toScenario(dumbbell), seed: index + 1 }));
  return {
    goodputMbps: mean(runs.map(forwardMbps)),
    queueDelayMs: mean(runs.map((run) => run.link.meanQueueDelayMs)),
    theta: ns2.theta === undefined ? undefined : mean(runs.map((run) => run.tcpShare ?? NaN)),
  };
}

/** Undefined for a cell that is only shown. */
export function agrees({ ns2, within }: Cell, { goodputMbps, theta = NaN }: Figures): boolean | undefined {
  if (!within) return undefined;
  const isGoodputNear = Math.abs(goodputMbps / ns2.goodputMbps - 1) <= within.goodput;
  return isGoodputNear && (ns2.theta === undefined || Math.abs(theta - ns2.theta) <= (within.theta ?? Infinity));
}
