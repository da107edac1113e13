import type { TcpFlowSpec } from '../../input/flow-spec.js';
import { boundsOf } from '../../input/quantities.js';
import { toBytes, toMs } from '../../input/units.js';
import { exponential, gaussian, type Random, uniform } from '../../random.js';

/** A user who fetches a page's objects together, waits, and fetches another. */
export interface WebUser {
  readonly connections: number;
  drawBytes(): number;
  drawIdleMs(): number;
}

const pareto = (random: Random, least: number, shape: number): number => least / (1 - random()) ** (1 / shape);

const SURGE_TAIL_BYTES = 133_000;

/** Barford and Crovella's SURGE: a log-normal body and a Pareto tail. */
function surgeBytes(random: Random): number {
  const bytes = Math.exp(9.357 + 1.318 * gaussian(random));
  return bytes < SURGE_TAIL_BYTES ? bytes : pareto(random, SURGE_TAIL_BYTES, 1.1);
}

/** RFC 8868, 5.1, unless the spec says otherwise. */
export function createWebUser(
  { model, connections, size, idle }: NonNullable<TcpFlowSpec['web']>,
  random: Random,
): WebUser {
  const isSurge = model === 'surge';
  const sizeBounds = boundsOf(size ?? { min: 30_000, max: 50_000 }, toBytes);
  const idleMs = toMs(idle ?? (isSurge ? '3s' : '10s'));
  return {
    connections: connections ?? (isSurge ? 1 : 30),
    drawBytes: (): number =>
      Math.ceil(isSurge && size === undefined ? surgeBytes(random) : uniform(random, ...sizeBounds)),
    // A Pareto of shape 1.5 has a mean of three times its least.
    drawIdleMs: (): number => (isSurge ? pareto(random, idleMs / 3, 1.5) : exponential(random, idleMs)),
  };
}
