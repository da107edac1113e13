import { expect, test } from 'vitest';
import { judge } from './verdicts.js';

const finding = { claim: 'It is fair', measured: '0.5', holds: true };
const run = () => ({ findings: [finding], charts: [] });

test.each([
  [true, true, { ...finding, holds: false, judged: false }],
  [true, false, finding],
  [false, true, finding],
])('needsFullRun %s, quick %s', (needsFullRun, quick, expected) => {
  expect(judge({ needsFullRun, run }, { seeds: [1], quick }).findings).toEqual([expected]);
});
