import { quote } from './error.js';
import type { Scenario } from './scenario-spec.js';
import { formatBitrate, toBitrate } from './units.js';

/** Names that also read as a number and a prefix with no unit, and what to write in their place. */
const LOOKALIKES = [
  [/^[2-6](\.\d+)?\s*g$/i, 'a mobile or Wi-Fi network', 'the link lte or wifi'],
  [/^(802\.)?11\s*[bg]$/i, 'a Wi-Fi standard', 'the link wifi'],
  [/^[248]\s*k$/i, 'a picture size', 'the rate that it needs'],
] as const;

/** Says what is wrong with a bitrate such as "4G", which may not be meant as one. Undefined for any other text. */
export function ambiguityOf(bitrate: string): string | undefined {
  const lookalike = LOOKALIKES.find(([pattern]) => pattern.test(bitrate.trim()));
  if (!lookalike) return undefined;
  const [, meaning, fix] = lookalike;
  return `${quote(bitrate)} may mean ${meaning}; give ${fix}, or write ${formatBitrate(toBitrate(bitrate))}`;
}

const BITRATE_KEY = /bitrates?$|^(constant|demand|ladder)$/i;

/** Doubts about a valid scenario, one line each. Version 1 reads these values as rates, so they are not refused. */
export function scenarioWarnings(scenario: Scenario): string[] {
  const warnings = new Set<string>();
  JSON.stringify(scenario, (key: string, value: unknown): unknown => {
    for (const text of BITRATE_KEY.test(key) ? [value].flat() : []) {
      const problem = typeof text === 'string' && ambiguityOf(text);
      if (problem) warnings.add(`${key} is read as ${formatBitrate(toBitrate(text))}, but ${problem}`);
    }
    // A factory is the user's code, and may hold anything.
    return key === 'controller' ? undefined : value;
  });
  return [...warnings];
}
