import { expect, test } from 'vitest';
import { quickRun } from '../testing/quick-run.js';
import { tearReproductions } from './index.js';

/** The claims that are known not to hold in full, each for the reason that its finding gives. */
const APPROXIMATE = [/under half of TCP's CoV/, /^On 64 kbit\/s with burst loss/, /one threshold at 1[02]00 ms/];

test.each(tearReproductions)('$name bears out the thesis, or says why not', (reproduction) => {
  const { findings, charts } = quickRun(reproduction);
  const isExcused = ({ claim, explanation }) => explanation && APPROXIMATE.some((known) => known.test(claim));
  expect(findings.filter((finding) => !finding.holds && !isExcused(finding))).toEqual([]);
  expect(findings.some((finding) => finding.holds)).toBe(true);
  expect(charts.flatMap(({ series }) => series.flatMap(({ points }) => points.flat()))).not.toContain(NaN);
});
