import type * as z from 'zod';
import { InputError, quote } from './error.js';
import { SYNTHETIC_TRACES } from './link-schema.js';

type Issue = z.core.$ZodIssue;
type Path = readonly (string | number)[];

/** Validates, and turns zod's tree of issues into the one fault that the user most likely made. */
export function check<Value>(schema: z.ZodType<Value>, input: unknown, root: Path = []): Value {
  const result = schema.safeParse(input, { reportInput: true, error: noteExpectation });
  if (result.success) return result.data;
  throw explain(result.error.issues, root);
}

/** Two neighbours that changed places count as one edit. */
function editDistance(a: string, b: string): number {
  const rows = [Array.from({ length: b.length + 1 }, (_, j) => j)];
  const at = (i: number, j: number): number => rows[i]?.[j] ?? Infinity;
  for (let i = 1; i <= a.length; i++) {
    const row = [i];
    rows.push(row);
    for (let j = 1; j <= b.length; j++) {
      const replace = at(i - 1, j - 1) + (a[i - 1] === b[j - 1] ? 0 : 1);
      const swap = a[i - 1] === b[j - 2] && a[i - 2] === b[j - 1] ? at(i - 2, j - 2) + 1 : Infinity;
      row.push(Math.min(replace, swap, at(i - 1, j) + 1, at(i, j - 1) + 1));
    }
  }
  return at(a.length, b.length);
}

/** The fix for a word that is none of `known`. */
export function suggest(word: string, known: readonly string[]): string {
  const typed = word.slice(0, 40).toLowerCase();
  const distance = (name: string): number => editDistance(typed, name.toLowerCase());
  const nearest = known.toSorted((a, b) => distance(a) - distance(b))[0];
  const isNear = nearest !== undefined && distance(nearest) <= Math.min(2, typed.length / 2);
  return isNear ? `did you mean "${nearest}"?` : `use one of ${known.join(', ')}`;
}

const KINDS: Record<string, string> = {
  array: 'a list',
  record: 'an object',
  int: 'a whole number',
  boolean: 'true or false',
};
const MAX_KEYS_SHOWN = 4;

/** What a schema takes, in words. `kind` is zod's name for it. */
function describeSchema(schema: z.ZodType | undefined, kind: string): string {
  const [example] = (schema?.meta?.()?.examples ?? []) as unknown[];
  if (example !== undefined) return `a value such as ${quote(example)}`;
  if (kind !== 'object') return KINDS[kind] ?? `a ${kind}`;
  const { shape } = ((schema as z.ZodUnion).options?.[0] ?? schema) as z.ZodObject;
  const keys = Object.keys(shape).filter((key) => key !== '$schema');
  return `an object { ${keys.slice(0, MAX_KEYS_SHOWN).join(', ')}${keys.length > MAX_KEYS_SHOWN ? ', …' : ''} }`;
}

/** Only while zod parses is the schema at hand, so what it takes goes into the issue's message. */
function noteExpectation(issue: z.core.$ZodRawIssue): string | undefined {
  if (issue.code === 'invalid_type') return describeSchema(issue.inst as z.ZodType, issue.expected);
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

function expectation(issue: Issue): string[] {
  if (issue.code === 'invalid_union') return issue.errors.flat().filter(isMismatch).flatMap(expectation);
  if (issue.code === 'invalid_value') return issue.values.map(quote);
  return issue.code === 'invalid_type' ? [issue.message] : [];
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

/** Words that the format knows, given alone where they need an object around them. */
function longForm(key: unknown, word: unknown): string | undefined {
  if (key === 'source' && word === 'layers') return '{ "type": "layers", "bitrates": […] }';
  if (key === 'source' && word === 'transfer') return '{ "type": "transfer", "size": … }';
  const isSynthetic = key === 'link' && SYNTHETIC_TRACES.some((name) => name === word);
  return isSynthetic ? `{ "trace": { "synthetic": ${quote(word)} } }` : undefined;
}

function explain(issues: readonly Issue[], root: Path): InputError {
  // A later version explains unknown keys, and a misspelt key explains a missing one.
  const issue =
    issues.find(({ path }) => path[0] === 'version') ??
    issues.find(({ code }) => code === 'unrecognized_keys') ??
    (issues[0] as Issue);
  const path = [...root, ...(issue.path as Path)];
  const form = longForm(path.at(-1), issue.input);
  if (form) return new InputError(`${quote(issue.input)} cannot stand alone; give ${form}`, { path });
  if (issue.code === 'unrecognized_keys')
    return new InputError(issue.message, { path: [...path, issue.keys[0] ?? ''] });
  if (issue.code === 'invalid_union' && !isMissing(issue)) {
    const candidates = issue.errors.filter((branch) => !branch.some(isMismatch));
    const [nearest] = candidates.sort((a, b) => distance(a) - distance(b));
    if (nearest) return explain(nearest, path);
  }
  return new InputError(describe(issue), { path });
}
