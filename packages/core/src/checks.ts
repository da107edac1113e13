const show = (value: unknown): string => {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value === 'function') return 'a function';
  if (value instanceof Promise) return 'a promise';
  return typeof value === 'object' && value !== null ? 'an object' : String(value);
};

export function checkThat(name: string, value: unknown, isValid: boolean, expected: string): void {
  if (!isValid) throw new TypeError(`${name} must be ${expected}, got ${show(value)}`);
}

export function checkRange(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && value >= min && value <= max) return value;
  throw new RangeError(`${name} must be a number from ${min} to ${max}, got ${show(value)}`);
}

export function checkInteger(name: string, value: unknown, min: number, max: number): number {
  if (typeof value === 'number' && Number.isInteger(value) && value >= min && value <= max) return value;
  throw new RangeError(`${name} must be an integer from ${min} to ${max}, got ${show(value)}`);
}

export function checkChoice<Choice>(name: string, value: Choice, choices: readonly Choice[]): Choice {
  if (choices.includes(value)) return value;
  throw new RangeError(`${name} must be one of ${choices.map(show).join(', ')}, got ${show(value)}`);
}

/** A misspelt option would otherwise be ignored in silence. */
export function checkKeys(owner: string, options: object, known: readonly string[]): void {
  checkThat(`${owner}'s options`, options, typeof options === 'object' && options !== null, 'an object');
  for (const key in options) {
    if (!known.includes(key)) {
      throw new TypeError(`${owner} has no option "${key}"; it takes ${known.join(', ') || 'none'}`);
    }
  }
}

export const clamp = (value: number, min: number, max: number): number => Math.min(Math.max(value, min), max);
