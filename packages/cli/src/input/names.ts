import { quote, suggest } from '../lab.js';

/** The message for a name that is none of `known`, with the nearest as its fix. */
export const unknownName = (noun: string, name: string, known: readonly string[]): string =>
  `no ${noun} is called ${quote(name)}; ${suggest(name, known)}`;
