import { type Argument, InvalidArgumentError, type Option } from 'commander';

const MOST_SEEDS = 1000;
export const HIGHEST_SEED = 2 ** 32 - 1;

export function wholeNumber(min: number, max: number): (text: string) => number {
  return (text) => {
    const value = /^\s*\d+\s*$/.test(text) ? Number(text) : Number.NaN;
    if (value >= min && value <= max) return value;
    throw new InvalidArgumentError(`Give a whole number from ${min} to ${max}.`);
  };
}

/** "5" is seeds 1 to 5, and "11-15" is those five. */
export function seedList(text: string): number[] {
  const [, from = '1', to] = /^\s*(?:(\d+)\s*-\s*)?(\d+)\s*$/.exec(text) ?? [];
  const count = Number(to) - Number(from) + 1;
  if (count >= 1 && count <= MOST_SEEDS && Number(to) <= HIGHEST_SEED) {
    return Array.from({ length: count }, (_, index) => Number(from) + index);
  }
  throw new InvalidArgumentError(`Give a count, such as 5, or a range, such as 11-15, of up to ${MOST_SEEDS} seeds.`);
}

export interface Shard {
  /** From 1. */
  readonly index: number;
  readonly count: number;
}

export function shard(text: string): Shard {
  const [, index = 0, count = 0] = /^\s*(\d+)\s*\/\s*(\d+)\s*$/.exec(text)?.map(Number) ?? [];
  if (index >= 1 && index <= count) return { index, count };
  throw new InvalidArgumentError('Give i/n with i from 1 to n, such as 2/4.');
}

export const threadCount = wholeNumber(1, 256);

export const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

/** Like commander's `choices`, but in any case. */
export function oneOf<Target extends Option | Argument>(target: Target, choices: readonly string[]): Target {
  target.choices(choices);
  target.argParser((text) => {
    const choice = text.trim().toLowerCase();
    if (choices.includes(choice)) return choice;
    throw new InvalidArgumentError(`Allowed choices are ${choices.join(', ')}.`);
  });
  return target;
}

/** `--loss 0.5` may have been meant as half a percent, so this says how a bare number is read. */
export function lossText(text: string): string {
  const share = Number(text);
  const percent = Number((100 * share).toPrecision(12));
  if (share > 0 && share < 1) process.stderr.write(`Reading --loss ${share} as ${percent}%, and not as ${share}%.\n`);
  return text;
}

/** Likewise for `--queue 100`, which may have been meant as a time. */
export function queueText(text: string): string {
  const packets = Number(text);
  if (packets > 0 && Number.isInteger(packets)) {
    process.stderr.write(`Reading --queue ${packets} as packets, and not as ${packets}ms.\n`);
  }
  return text;
}
