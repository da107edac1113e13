const show = (value: unknown): string => {
  if (typeof value === 'string') return JSON.stringify(value);
  if (Array.isArray(value)) return `an array of ${value.length}`;
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
};

export function refuse(name: string, expected: string, value: unknown): never {
  throw new RangeError(`${name} must be ${expected}, got ${show(value)}`);
}

export function inRange(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  return refuse(name, `a number from ${min} to ${max}`, value);
}

export function integerInRange(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  return refuse(name, `an integer from ${min} to ${max}`, value);
}

/** Wider than any network needs, and narrow enough that no product in these models overflows. */
export const SMALLEST = 1e-15;
export const LARGEST = 1e15;

export const positive = (name: string, value: unknown): number => inRange(name, value, SMALLEST, LARGEST);

export const nonNegative = (name: string, value: unknown): number => inRange(name, value, 0, LARGEST);

export function nonZeroProbability(name: string, value: unknown): number {
  if (typeof value === 'number' && value > 0 && value <= 1) return value;
  return refuse(name, 'a number above 0 and at most 1', value);
}

export function list<Item>(name: string, value: readonly Item[], minLength: number): readonly Item[] {
  if (Array.isArray(value) && value.length >= minLength) return Array.from(value);
  return refuse(name, minLength > 0 ? `an array of ${minLength} or more` : 'an array', value);
}

/** A misspelt argument would otherwise take its default in silence. */
export function onlyKeys(owner: string, options: object, known: readonly string[]): void {
  if (typeof options !== 'object' || options === null) {
    throw new TypeError(`${owner} must be given an object, got ${show(options)}`);
  }
  const stray = Object.keys(options).find((key) => !known.includes(key));
  if (stray !== undefined) throw new TypeError(`${owner} has no option "${stray}"; it takes ${known.join(', ')}`);
}
