import { readFileSync } from 'node:fs';
import { expect } from 'vitest';
import { judge } from '../verdicts.js';

/** The page lists the claims that fail in the full run. */
const page = readFileSync('docs/reproductions.md', 'utf8').replaceAll('\\', '');

/** The figures of a quick run, once it is checked that a user is shown no pass that the full run would fail. */
export function quickRun(reproduction) {
  const effort = { seeds: [1], quick: true };
  const outcome = reproduction.run(effort);
  const passed = judge({ ...reproduction, run: () => outcome }, effort).findings.filter(({ holds }) => holds);
  expect(passed.filter(({ claim }) => page.includes(`**${claim}.**`))).toEqual([]);
  return outcome;
}
