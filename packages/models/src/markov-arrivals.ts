import { AIMD_KEYS, type Aimd, type AimdFlow, type RateMoments, rateMoments, readAimd, shareLost } from './aimd.js';
import { inRange, LARGEST, list, onlyKeys, positive, refuse } from './checks.js';
import {
  balance,
  expm1,
  isIrreducible,
  type Matrix,
  plusScaled,
  scaled,
  stationary,
  times,
  total,
  type Vector,
} from './matrix.js';

/** A Markovian arrival process of loss events. Entry [i][j] is the rate of moves from state i to state j. */
export interface MarkovArrivals {
  /** C: moves without a loss event. Its diagonal is 0, or else what makes the rows of C + D sum to 0. */
  readonly quietMovesPerSecond: readonly (readonly number[])[];
  /** D: moves with a loss event, those that stay in their state included. */
  readonly lossMovesPerSecond: readonly (readonly number[])[];
}

export interface Arrivals {
  readonly quiet: Matrix;
  readonly losses: Matrix;
  /** The share of time in each state. */
  readonly shares: Vector;
}

export const ARRIVAL_KEYS = ['quietMovesPerSecond', 'lossMovesPerSecond'] as const;
const MAX_STATES = 100;

/**
 * The mean is eq. 5.19. Balancing growth against losses in each state turns it into απ(−C − νD)⁻¹e,
 * which takes one solution in place of four, and gives the second moment too.
 */
export function rateUnderMarkovArrivals(options: AimdFlow & MarkovArrivals): RateMoments {
  onlyKeys('rateUnderMarkovArrivals', options, [...AIMD_KEYS, ...ARRIVAL_KEYS]);
  const aimd = readAimd(options);
  const arrivals = readArrivals(options);
  const first = momentByState(aimd, arrivals, 1, arrivals.shares);
  return rateMoments(total(first), total(momentByState(aimd, arrivals, 2, first)));
}

/** The mean rate when it grows for no longer than `maxGrowthSeconds` after each loss event (5.27). */
export function meanWithBoundedGrowth(aimd: Aimd, arrivals: Arrivals, maxGrowthSeconds: number): number {
  const { quiet, shares } = arrivals;
  // π(I − e^(Ct)) is the share of time, by state, that lies within t of the last loss event.
  const growing = maxGrowthSeconds === Infinity ? shares : scaled(times(shares, expm1(quiet, maxGrowthSeconds)), -1);
  return total(momentByState(aimd, arrivals, 1, growing));
}

/** E[Xᵏ 1{state}], from the moment of the order below. */
function momentByState({ slope, decrease }: Aimd, { quiet, losses }: Arrivals, order: number, below: Vector): Vector {
  const leaks = scaled(losses.map(total), shareLost(decrease, order));
  return balance(plusScaled(quiet, losses, decrease ** order), leaks, scaled(below, order * slope));
}

export function readArrivals({ quietMovesPerSecond, lossMovesPerSecond }: MarkovArrivals): Arrivals {
  const states = list('lossMovesPerSecond', lossMovesPerSecond, 1).length;
  if (states > MAX_STATES) refuse('lossMovesPerSecond', `of ${MAX_STATES} states or fewer`, lossMovesPerSecond);
  const losses = square('lossMovesPerSecond', lossMovesPerSecond, states).map((row, from) =>
    row.map((rate, to) => readRate(`lossMovesPerSecond[${from}][${to}]`, rate)),
  );
  const quiet = square('quietMovesPerSecond', quietMovesPerSecond, states).map((row, from) => {
    const name = (to: number): string => `quietMovesPerSecond[${from}][${to}]`;
    const moves = row.map((rate, to) => (to === from ? 0 : readRate(name(to), rate)));
    const diagonal = -total(moves) - total(losses[from] as Vector);
    const given = inRange(name(from), row[from], -Infinity, LARGEST);
    if (given !== 0 && Math.abs(given / diagonal - 1) > 1e-6) refuse(name(from), `0 or ${diagonal}`, given);
    return moves.map((rate, to) => (to === from ? diagonal : rate));
  });

  const moves = plusScaled(quiet, losses, 1);
  if (total(losses.flat()) === 0) throw new RangeError('lossMovesPerSecond must have a rate above 0');
  if (!isIrreducible(moves)) {
    throw new RangeError('quietMovesPerSecond and lossMovesPerSecond must lead from every state to every other');
  }
  return { quiet, losses, shares: stationary(moves) };
}

const readRate = (name: string, rate: number): number => (rate === 0 ? 0 : positive(name, rate));

function square(name: string, matrix: Matrix, states: number): Matrix {
  const sized = <Item>(itemName: string, items: readonly Item[]): readonly Item[] =>
    list(itemName, items, 0).length === states ? Array.from(items) : refuse(itemName, `an array of ${states}`, items);
  return sized(name, matrix).map((row, index) => sized(`${name}[${index}]`, row));
}
