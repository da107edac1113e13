import { describe, expect, it } from 'vitest';
import { quickRun } from '../testing/quick-run.js';
import { tfwcReproductions } from './index.js';

/** Known not to hold, or too noisy to judge from a quick run. Their findings say why. */
const EXCUSED = [/all over the grid/, /TFRC .*starves TCP/, /^TFWC shares fairly/, /^Rate mode (removes|competes)/];

describe.each(tfwcReproductions)('$name', (reproduction) => {
  it('bears out the report, or says why not', () => {
    const { findings, charts } = quickRun(reproduction);
    const isExcused = ({ claim, explanation }) => explanation && EXCUSED.some((known) => known.test(claim));
    expect(findings.filter((finding) => finding.holds).length).toBeGreaterThan(0);
    expect(findings.filter((finding) => !finding.holds && !isExcused(finding))).toEqual([]);
    expect(JSON.stringify(findings)).not.toMatch(/NaN|Infinity/);
    for (const { points } of charts.flatMap((chart) => chart.series)) {
      expect(points.length).toBeGreaterThan(1);
      expect(points.flat().every(Number.isFinite)).toBe(true);
    }
  });
});
