import { expect, test } from 'vitest';
import { imtcpReproductions } from './index.js';

test.each(imtcpReproductions)('$name bears out the thesis', ({ run }) => {
  const { findings } = run({ seeds: [1], quick: true });
  expect(findings).not.toEqual([]);
  expect(findings.filter((finding) => !finding.holds)).toEqual([]);
});
