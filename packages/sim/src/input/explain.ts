import type * as z from 'zod';
import { InputError, quote } from './error.js';

type Issue = z.core.$ZodIssue;
type Path = readonly (string | number)[];

/** Validates, and turns zod's tree of issues into the one fault that the user most likely made. */
export function check<Value>(schema: z.ZodType<Value>, input: unknown, root: Path = []): Value {
  const result = schema.safeParse(input, { reportInput: true, error: describeUnknownKey });
  if (result.success) return result.data;
  throw explain(result.error.issues, root);
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, index) => index);
  for (let i = 0; i < a.length; i++) {
    const next = [i + 1];
    for (let j = 0; j < b.length; j++) {
      const replace = (row[j] as number) + (a[i] === b[j] ? 0 : 1);
      next.push(Math.min(replace, (row[j + 1] as number) + 1, (next[j] as number) + 1));
    }
    row = next;
  }
  return row[b.length] as number;
}

/** The fix for a word that is none of `known`. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 40).toLowerCase();
  const distance = (name: string): number => editDistance(typed, name.toLowerCase());
  const nearest = known.toSorted((a, b) => distance(a) - distance(b))[0];
  const isNear = nearest !== undefined && distance(nearest) <= Math.min(2, typed.length / 2);
  return isNear ? `did you mean "${nearest}"?` : `use one of ${known.join(', ')}`;
}

/** Only while zod parses is the object's schema at hand, with the keys that it does take. */
function describeUnknownKey(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code !== 'unrecognized_keys') return undefined;
  return `unknown key; ${suggest(issue.keys[0] ?? '', Object.keys((issue.inst as z.ZodObject).shape))}`;
}

/** True when the value is not even of the kind that this member of a union takes. */
function isMismatch(issue: Issue): boolean {
  if (issue.path.length > 0) return false;
  if (issue.code === 'invalid_union') return issue.errors.every((branch) => branch.some(isMismatch));
  if (issue.code === 'invalid_value') return typeof issue.input !== typeof issue.values[0];
  return issue.code === 'invalid_type' || (issue.code === 'custom' && issue.params?.mismatch === true);
}

const isMissing = (issue: Issue): boolean => issue.path.length > 0 && issue.input === undefined;

/** How unlike a member of a union the value is. Its own keys say more than what is wrong further down. */
function distance(branch: readonly Issue[]): number {
  return branch.reduce((total, issue) => {
    if (issue.code === 'unrecognized_keys' && issue.path.length === 0) return total + issue.keys.length;
    return total + (isMissing(issue) && issue.path.length === 1 ? 2 : 0);
  }, 0);
}

const KINDS: Record<string, string> = {
  array: 'a list',
  object: 'an object',
  record: 'an object',
  int: 'a whole number',
  boolean: 'true or false',
};

function expectation(issue: Issue): string[] {
  if (issue.code === 'invalid_union') return issue.errors.flat().filter(isMismatch).flatMap(expectation);
  if (issue.code === 'invalid_value') return issue.values.map(quote);
  if (issue.code !== 'invalid_type') return [];
  const { example } = (issue as { params?: { example?: string } }).params ?? {};
  return [example === undefined ? (KINDS[issue.expected] ?? `a ${issue.expected}`) : `a value such as "${example}"`];
}

function describe(issue: Issue): string {
  const expected = [...new Set(expectation(issue))].join(' or ');
  if (isMissing(issue)) return `missing; give ${expected}`;
  switch (issue.code) {
    case 'invalid_value':
      if (typeof issue.values[0] !== 'string') return issue.message;
      return `${quote(issue.input)} is not a choice; ${suggest(quote(issue.input).replaceAll('"', ''), issue.values.map(String))}`;
    case 'invalid_union': {
      const { options } = issue as { options?: unknown[] };
      if (options) return `give one of ${options.filter((option) => typeof option === 'string').join(', ')}`;
      return `${quote(issue.input)} does not belong here; give ${expected}`;
    }
    case 'invalid_type':
      return `${quote(issue.input)} does not belong here; give ${expected}`;
    case 'too_small':
      if (issue.origin === 'array' || issue.origin === 'string') return 'it is empty; fill it in';
      return `${quote(issue.input)} is too small; give ${issue.inclusive ? 'at least' : 'more than'} ${issue.minimum}`;
    case 'too_big':
      if (issue.origin === 'array') return `it is too long; keep to ${issue.maximum} entries`;
      if (issue.origin === 'string') return `it is too long; keep to ${issue.maximum} characters`;
      return `${quote(issue.input)} is too large; give at most ${issue.maximum}`;
    default:
      return issue.message;
  }
}

function explain(issues: readonly Issue[], root: Path): InputError {
  // A later version explains unknown keys, and a misspelt key explains a missing one.
  const issue =
    issues.find(({ path }) => path[0] === 'version') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    (issues[0] as Issue);
  const path = [...root, ...(issue.path as Path)];
  if (issue.code === 'unrecognized_keys')
    return new InputError(issue.message, { path: [...path, issue.keys[0] ?? ''] });
  if (issue.code === 'invalid_union' && !isMissing(issue)) {
    const candidates = issue.errors.filter((branch) => !branch.some(isMismatch));
    const [nearest] = candidates.sort((a, b) => distance(a) - distance(b));
    if (nearest) return explain(nearest, path);
  }
  return new InputError(describe(issue), { path });
}
