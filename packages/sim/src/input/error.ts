export interface Place {
  readonly file?: string;
  /** From 1. */
  readonly line?: number;
  /** The keys and indices that lead to the value. */
  readonly path?: readonly (string | number)[];
}

const MAX_QUOTED_LENGTH = 40;

/** A user's value, short and on one line. */
export function quote(value: unknown): string {
  if (typeof value === 'function') return 'a function';
  if (typeof value === 'object' && value !== null) return Array.isArray(value) ? 'a list' : 'an object';
  if (typeof value !== 'string') return String(value);
  return JSON.stringify(value.length > MAX_QUOTED_LENGTH ? `${value.slice(0, MAX_QUOTED_LENGTH)}…` : value);
}

function describePlace({ file, line, path = [] }: Place): string[] {
  const keys = path.map((key) => {
    if (typeof key === 'number') return `[${key}]`;
    return /^[\w$]{1,40}$/.test(key) ? `.${key}` : `[${quote(key)}]`;
  });
  const inFile = line === undefined ? file : `${file === undefined ? 'line ' : `${file}:`}${line}`;
  return [inFile ?? '', keys.join('').replace(/^\./, '')].filter(Boolean);
}

/** A fault in a scenario or a trace. Its message is one line: the place, what is wrong, and the fix. */
export class InputError extends Error {
  override readonly name = 'InputError';
  /** The message without the place. */
  readonly problem: string;
  readonly place: Place;

  constructor(problem: string, place: Place = {}) {
    super([...describePlace(place), problem].join(': ').replace(/\s*[\p{Cc}\u2028\u2029]+\s*/gu, ' '));
    this.problem = problem;
    this.place = place;
  }
}
