import { quote, suggest } from '../lab.js';

/** The message for a name that is none of `known`, with the nearest as its fix. */
export const unknownName = (noun: string, name: string, known: readonly string[]): string =>
  `no ${noun} is called ${quote(name)}; ${suggest(name, known)}`;

/** The known name that differs from `typed` only in case or padding. Failing that, `typed`. */
export const matchName = (typed: string, known: readonly string[]): string =>
  known.find((name) => name.toLowerCase() === typed.trim().toLowerCase()) ?? typed;
