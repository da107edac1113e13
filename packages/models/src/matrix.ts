export type Vector = readonly number[];
export type Matrix = readonly Vector[];

export const total = (vector: Vector): number => vector.reduce((sum, value) => sum + value, 0);

export const scaled = (vector: Vector, factor: number): Vector => vector.map((value) => value * factor);

export const plus = (a: Vector, b: Vector): Vector => a.map((value, index) => value + (b[index] as number));

/** a + factor × b. */
export const plusScaled = (a: Matrix, b: Matrix, factor: number): Matrix =>
  a.map((row, index) => plus(row, scaled(b[index] as Vector, factor)));

/** A row vector times a square matrix. */
export const times = (vector: Vector, matrix: Matrix): Vector =>
  matrix.map((row, index) => scaled(row, vector[index] as number)).reduce(plus);

/**
 * What each state holds in balance, when `inflow` enters it, `rates` move its contents to the other states and
 * `leaks` drains it. The diagonal of `rates` is ignored.
 *
 * States are eliminated one by one with no subtraction, so rates many orders of magnitude apart lose no digits.
 */
export function balance(rates: Matrix, leaks: Vector, inflow: Vector): Vector {
  const last = rates.length - 1;
  if (last < 0) return [];
  const rest = (vector: Vector): Vector => vector.slice(0, last);
  const exits = rest(rates[last] as Vector);
  const outflow = total(exits) + (leaks[last] as number);
  const entries = rates.slice(0, last).map((row) => row[last] as number);

  // Whatever would enter the last state goes straight to where it would leave for.
  const others = balance(
    entries.map((entry, index) => plus(rest(rates[index] as Vector), scaled(exits, entry / outflow))),
    plus(rest(leaks), scaled(entries, (leaks[last] as number) / outflow)),
    plus(rest(inflow), scaled(exits, (inflow[last] as number) / outflow)),
  );
  const arriving = total(others.map((held, index) => held * (entries[index] as number)));
  return [...others, (arriving + (inflow[last] as number)) / outflow];
}

/** The share of time in each state of a chain whose states all reach each other. */
export function stationary(rates: Matrix): Vector {
  const [first = [], ...others] = rates;
  const perUnitOfFirst = balance(
    others.map((row) => row.slice(1)),
    others.map((row) => row[0] as number),
    first.slice(1),
  );
  return scaled([1, ...perUnitOfFirst], 1 / (1 + total(perUnitOfFirst)));
}

export function isIrreducible(rates: Matrix): boolean {
  return rates.every((_, start) => {
    const reached = new Set([start]);
    for (const state of reached) {
      for (const [next, rate] of (rates[state] as Vector).entries()) if (rate > 0) reached.add(next);
    }
    return reached.size === rates.length;
  });
}

/** e^(matrix × time) − I, by scaling and squaring. Leaving out the I keeps the digits of a short time. */
export function expm1(matrix: Matrix, time: number): Matrix {
  const norm = time * Math.max(...matrix.map((row) => total(row.map(Math.abs))));
  const halvings = Math.max(Math.ceil(Math.log2(norm)) + 2, 0);
  const small = matrix.map((row) => scaled(row, time / 2 ** halvings));

  let term: Matrix = small;
  let result: Matrix = small;
  for (let order = 2; order <= 12; order++) {
    term = term.map((row) => scaled(times(row, small), 1 / order));
    result = plusScaled(result, term, 1);
  }
  for (let step = 0; step < halvings; step++) {
    const half = result;
    result = half.map((row) => plus(times(row, half), scaled(row, 2)));
  }
  return result;
}
