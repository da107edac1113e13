/** One figure of a benchmark, and the aim for it if there is one. */
export interface Row {
  readonly what: string;
  readonly value: number;
  readonly unit: string;
  readonly atMost?: number;
  readonly atLeast?: number;
}

export function print({ what, value, unit, atMost, atLeast }: Row): void {
  const figure = `${what.padEnd(58)}${value.toPrecision(3).padStart(7)} ${unit.padEnd(6)}`;
  const isMet = value <= (atMost ?? Infinity) && value >= (atLeast ?? -Infinity);
  const aim = atMost === undefined ? atLeast && `at least ${atLeast}` : `at most ${atMost}`;
  console.log(aim ? `${figure} ${isMet ? 'meets ' : 'MISSES'} ${aim}` : figure);
}
