import { expect } from 'vitest';

/** Monte Carlo runs of the fluid model. They share no code with the formulas that they check. */

export function seeded(seed: number) {
  let state = seed;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    let mixed = Math.imul(state ^ (state >>> 16), 0x21f0aaad);
    mixed = Math.imul(mixed ^ (mixed >>> 15), 0x735a2d97);
    return (((mixed ^ (mixed >>> 15)) >>> 0) + 0.5) / 2 ** 32;
  };
}

export const exponential = (random: () => number, mean: number) => -mean * Math.log(random());

export function pick(random: () => number, weights: readonly number[]) {
  let left = random() * weights.reduce((sum, weight) => sum + weight);
  let index = 0;
  while (index < weights.length - 1 && left >= weights[index]!) left -= weights[index++]!;
  return index;
}

export function expectWithin(actual: number, expected: number, share: number) {
  expect(Math.abs(actual / expected - 1), `${actual} against ${expected}`).toBeLessThan(share);
}

interface Flow {
  rttMs: number;
  packetsPerAck?: number;
  decrease?: number;
  maxWindowPackets?: number;
}

/** Rates are packets a second, and times seconds. */
export class FluidFlow {
  rate = 0;
  seconds = 0;
  secondsAtLimit = 0;
  readonly lossTimesMs: number[] = [];
  readonly slope: number;
  readonly #maxRate: number;
  readonly #decrease: number;
  readonly #areas = [0, 0, 0];
  readonly #levels: readonly number[];
  readonly #secondsBelow: number[];

  constructor({ rttMs, packetsPerAck = 1, decrease = 0.5, maxWindowPackets = Infinity }: Flow, levels: number[] = []) {
    this.slope = 1e6 / (packetsPerAck * rttMs ** 2);
    this.#maxRate = (1000 * maxWindowPackets) / rttMs;
    this.#decrease = decrease;
    this.#levels = levels;
    this.#secondsBelow = levels.map(() => 0);
  }

  grow(seconds: number) {
    const from = this.rate;
    const to = Math.min(from + this.slope * seconds, this.#maxRate);
    const flatSeconds = to < this.#maxRate ? 0 : seconds - (to - from) / this.slope;
    for (let order = 1, low = from, high = to; order <= 3; order++, low *= from, high *= to) {
      this.#areas[order - 1]! += (high * to - low * from) / ((order + 1) * this.slope) + flatSeconds * high;
    }
    for (let index = 0; index < this.#levels.length; index++) {
      this.#secondsBelow[index]! += Math.max(Math.min(this.#levels[index]!, to) - from, 0) / this.slope;
    }
    this.rate = to;
    this.seconds += seconds;
    this.secondsAtLimit += flatSeconds;
  }

  lose(decreases = 1) {
    this.rate *= this.#decrease ** decreases;
    this.lossTimesMs.push(1000 * this.seconds);
  }

  moment(order: 1 | 2 | 3) {
    return this.#areas[order - 1]! / this.seconds;
  }

  get deviation() {
    return Math.sqrt(this.moment(2) - this.moment(1) ** 2);
  }

  get lossEventRate() {
    return this.lossTimesMs.length / this.#areas[0]!;
  }

  get sharesBelowLevels() {
    return this.#secondsBelow.map((seconds) => seconds / this.seconds);
  }
}

export function runIntervals(flow: Flow, nextSeconds: (fluid: FluidFlow) => number, events = 100_000) {
  const fluid = new FluidFlow(flow);
  for (let event = 0; event < events; event++) {
    fluid.grow(nextSeconds(fluid));
    fluid.lose();
  }
  return fluid;
}

export function runArrivals(flow: Flow & { quietMovesPerSecond: number[][]; lossMovesPerSecond: number[][] }) {
  const random = seeded(1);
  const fluid = new FluidFlow(flow);
  const states = flow.lossMovesPerSecond.length;
  const moves = flow.quietMovesPerSecond.map((row, from) => [
    ...row.map((rate) => Math.max(rate, 0)),
    ...flow.lossMovesPerSecond[from]!,
  ]);
  const meanStays = moves.map((row) => 1 / row.reduce((sum, rate) => sum + rate));
  for (let step = 0, state = 0; step < 400_000; step++) {
    fluid.grow(exponential(random, meanStays[state]!));
    const move = pick(random, moves[state]!);
    if (move >= states) fluid.lose();
    state = move % states;
  }
  return fluid;
}

export function expectMoments(
  model: { meanPacketsPerSecond: number; secondMoment: number; deviationPacketsPerSecond: number },
  fluid: FluidFlow,
) {
  expectWithin(model.meanPacketsPerSecond, fluid.moment(1), 0.02);
  expectWithin(model.secondMoment, fluid.moment(2), 0.02);
  expectWithin(model.deviationPacketsPerSecond, fluid.deviation, 0.02);
}
