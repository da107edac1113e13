import { describe, expect, it } from 'vitest';
import { quickRun } from '../testing/quick-run.js';
import { barakatReproductions } from './index.js';

/** The claims that are known not to hold, each for the reason that its finding gives. */
const APPROXIMATE = [/sends 100 kB soonest/, /^In steps of 5/];

describe.each(barakatReproductions)('$name', (reproduction) => {
  it('bears out the thesis, or says why not', () => {
    const { findings, charts } = quickRun(reproduction);
    const isExcused = ({ claim, explanation }) => explanation && APPROXIMATE.some((known) => known.test(claim));
    expect(findings.length).toBeGreaterThan(1);
    expect(findings.filter((finding) => !finding.holds && !isExcused(finding))).toEqual([]);
    for (const { points } of charts.flatMap((chart) => chart.series)) {
      expect(points.filter((point) => point.every(Number.isFinite)).length).toBeGreaterThan(1);
    }
  });
});
