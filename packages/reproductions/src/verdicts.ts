import type { Effort, Outcome, Reproduction } from './reproduction.js';

/** Runs a reproduction, and withholds the verdicts that so little effort cannot support. */
export function judge(reproduction: Reproduction, effort: Effort): Outcome {
  const outcome = reproduction.run(effort);
  if (!(effort.quick && reproduction.needsFullRun)) return outcome;
  const findings = outcome.findings.map(({ explanation: _, ...finding }) => ({
    ...finding,
    holds: false,
    judged: false,
  }));
  return { ...outcome, findings };
}
