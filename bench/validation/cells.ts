// What ns-2.35 gave, as means of 5 seeds (30 in group C). docs/validation.md has the method.
import type { Dumbbell } from './dumbbell.js';

export interface Figures {
  readonly goodputMbps: number;
  readonly queueDelayMs: number;
  readonly theta?: number;
}

export interface Cell {
  readonly name: string;
  readonly dumbbell: Dumbbell;
  readonly ns2: Figures;
  /** How far the goodput may be from ns-2's, as a share of it, and θ, outright. Without it a cell is only shown. */
  readonly within?: { readonly goodput: number; readonly theta?: number };
}

type Measured = readonly [goodputMbps: number, queueDelayMs: number, theta?: number];

const cell = (name: string, dumbbell: Dumbbell, measured: Measured, within?: Cell['within']): Cell => {
  const [goodputMbps, queueDelayMs, theta] = measured;
  return { name, dumbbell, ns2: { goodputMbps, queueDelayMs, theta }, within };
};

const TIGHT = { goodput: 0.1, theta: 0.1 };
const PLAIN_TFRC = { name: 'tfrc', options: { oscillationReduction: false, historyDiscounting: false } };

function a(kind: 'tcp' | 'tfrc', percent: number, measured: Measured): Cell {
  const link = { mbps: 10, delayMs: 23, accessMs: [0.9, 1.1], limit: 1000, loss: percent / 100 } as const;
  const dumbbell = { ...link, seconds: 200, [kind]: 1, controller: PLAIN_TFRC };
  const goodput = percent >= 5 ? 0.2 : { tcp: 0.1, tfrc: 0.15 }[kind];
  return cell(`A ${kind}, ${percent}% loss`, dumbbell, measured, { goodput });
}

function b(kind: 'tcp' | 'tfrc', mbps: number, limit: number, measured: Measured): Cell {
  const dumbbell = { mbps, delayMs: 18, accessMs: [0.9, 1.1], limit, seconds: 200, [kind]: 1 } as const;
  return cell(`B ${kind}, ${mbps} Mbit/s, limit ${limit}`, dumbbell, measured, TIGHT);
}

function c(reverseTcp: number, minRto: string, measured: Measured): Cell {
  const link = { mbps: 1, delayMs: 10, accessMs: [0.5, 2], limit: 5 } as const;
  const dumbbell = { ...link, seconds: 200, tcp: 4, tfrc: 4, reverseTcp, jitter: true, minRto };
  return cell(`C ${reverseTcp} reverse, RTO ${minRto}`, dumbbell, measured);
}

function d(queue: 'RED' | 'drop-tail', mbps: number, flows: number, measured: Measured): Cell {
  const limit = Math.max(5, Math.round(3.05 * mbps));
  const common = { mbps, delayMs: 10, accessMs: [0.2, 2], limit, seconds: 100, reverseTcp: 1 } as const;
  const dumbbell = { ...common, tcp: flows, tfrc: flows, ...(queue === 'RED' ? { red: {} } : { jitter: true }) };
  return cell(
    `D ${queue}, ${mbps} Mbit/s, ${flows} + ${flows}`,
    dumbbell,
    measured,
    queue === 'RED' ? TIGHT : undefined,
  );
}

const E = { mbps: 15, delayMs: 38, accessMs: [0.5, 1.5], limit: 150, seconds: 200, tcp: 8, tfrc: 8 } as const;
const F = { mbps: 100, delayMs: 8, accessMs: [0.5, 1.5], limit: 100, seconds: 30, startWithinSeconds: 1 } as const;

export const cells: readonly Cell[] = [
  a('tcp', 0.1, [6.198, 2.29]),
  a('tcp', 1, [1.805, 0.196]),
  a('tcp', 5, [0.6422, 0.187]),
  a('tcp', 10, [0.3377, 0.163]),
  a('tfrc', 0.1, [6.075, 0.003]),
  a('tfrc', 1, [1.782, 0]),
  a('tfrc', 5, [0.591, 0]),
  a('tfrc', 10, [0.2571, 0]),
  b('tcp', 2, 3, [1.741, 3.2]),
  b('tcp', 2, 10, [1.977, 20.5]),
  b('tcp', 10, 50, [9.992, 21.6]),
  b('tcp', 10, 200, [10, 114.2]),
  b('tfrc', 2, 3, [2, 4.4]),
  b('tfrc', 2, 10, [2, 30.5]),
  b('tfrc', 2, 40, [2, 142.1]),
  b('tfrc', 10, 13, [10, 6.23]),
  b('tfrc', 10, 50, [10, 33.8]),
  b('tfrc', 10, 200, [10, 137.5]),
  c(0, '200ms', [0.995, 21.7, 0.52]),
  c(1, '200ms', [0.9182, 12.3, 0.4]),
  c(4, '200ms', [0.8806, 10.9, 0.4]),
  c(0, '1s', [0.9983, 22.6, 0.15]),
  c(1, '1s', [0.9474, 13, 0.14]),
  c(4, '1s', [0.9263, 10.9, 0.11]),
  d('RED', 5, 1, [4.572, 10, 0.49]),
  d('RED', 5, 4, [4.795, 15.1, 0.48]),
  d('RED', 5, 16, [4.823, 20.2, 0.45]),
  d('RED', 10, 1, [8.747, 5.59, 0.55]),
  d('RED', 10, 4, [9.432, 8.21, 0.56]),
  d('RED', 10, 16, [9.555, 12.6, 0.62]),
  d('RED', 20, 1, [17.19, 2.94, 0.53]),
  d('RED', 20, 4, [18.59, 4.06, 0.56]),
  d('RED', 20, 16, [19.18, 7.23, 0.6]),
  d('drop-tail', 0.5, 1, [0.46, 20.1, 0.2]),
  d('drop-tail', 0.5, 4, [0.4703, 26.1, 0.23]),
  d('drop-tail', 0.5, 16, [0.489, 37.6, 0.08]),
  d('drop-tail', 5, 1, [4.163, 6.41, 0.65]),
  d('drop-tail', 5, 4, [4.725, 9, 0.64]),
  d('drop-tail', 5, 16, [4.844, 11.4, 0.56]),
  cell('E RED', { ...E, red: { weight: 0.000461 } }, [14.69, 4.47, 0.49], TIGHT),
  cell('E drop-tail', { ...E, jitter: true }, [15, 67.4, 0.5], TIGHT),
  cell('F 10 flows', { ...F, tcp: 10, jitter: true }, [99.33, 4.26], TIGHT),
  cell('F 40 flows', { ...F, tcp: 40, jitter: true }, [99.97, 5.9], TIGHT),
];
