import { execFileSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';

const guide = readFileSync('docs/writing-a-controller.md', 'utf8');
const example = (name) => readFileSync(`examples/own-controller/${name}`, 'utf8');

test.each(['steady.ts', 'steady.test.ts'])('the guide shows %s as it is', (name) => {
  expect(guide).toContain(example(name));
});

test('the first controller and its test take under 60 lines, and pass when run as the guide says', () => {
  expect(`${example('steady.ts')}${example('steady.test.ts')}`.split('\n').length).toBeLessThan(60);
  const args = ['--import', 'tsx', '--test', '--test-reporter=tap', 'examples/own-controller/steady.test.ts'];
  expect(execFileSync(process.execPath, args, { encoding: 'utf8' })).toMatch(/^# pass 1$/m);
});
