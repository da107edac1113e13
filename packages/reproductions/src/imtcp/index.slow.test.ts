import { expect, test } from 'vitest';
import { quickRun } from '../testing/quick-run.js';
import { imtcpReproductions } from './index.js';

test.each(imtcpReproductions)('$name bears out the thesis', (reproduction) => {
  const { findings } = quickRun(reproduction);
  expect(findings).not.toEqual([]);
  expect(findings.filter((finding) => !finding.holds)).toEqual([]);
});
