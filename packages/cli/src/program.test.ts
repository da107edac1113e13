import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { reproductions } from '@paceline/reproductions';
import { expect, test } from 'vitest';
import { selectReproductions } from './commands/reproduce/run.js';
import { BUILT, FIXED, paceline, printed, printedByBuilt, printedJson, scratch } from './testing/command.js';

test('list describes everything, and each controller that it names runs', async () => {
  const lists = await printedJson('list');
  expect(Object.keys(lists)).toEqual(['controllers', 'links', 'scenarios', 'reproductions']);
  expect(
    Object.values(lists)
      .flat()
      .filter(({ description }) => !description),
  ).toEqual([]);
  for (const { name } of lists.controllers) {
    expect((await printedJson('simulate', '-c', name, '--duration', '200ms')).flows[0].algorithm).toBe(name);
  }
});

test('check prints its verdicts, and fails when a check does', async () => {
  const source = "export default { name: 'nan', create: () => ({ windowBytes: NaN, onFeedback() {} }) }";
  expect(await paceline('check', scratch()('nan.mjs', source))).toEqual({
    code: 1,
    stdout: expect.stringMatching(/^outputs +FAIL .*windowBytes is NaN/m),
    stderr: 'paceline: nan failed 12 of 12 checks\n',
  });
});

test('reproduce prints each claim beside its figure, as measured on a thread', () => {
  const [reproduction] = selectReproductions(['barakat-slow-start']);
  const { findings } = reproduction.run({ seeds: [1], quick: true });
  const path = scratch()('result.json');
  expect(printedByBuilt('reproduce', reproduction.name, '--quick', '-o', path)).toMatch(/^Claim +Measured +Holds$/m);
  expect(JSON.parse(readFileSync(path, 'utf8'))).toMatchObject([
    { quick: true, findings: JSON.parse(JSON.stringify(findings)) },
  ]);
});

test("a paper's name stands for its reproductions, and none runs twice", () => {
  const names = (...given) => selectReproductions(given).map(({ name }) => name);
  expect(names('barakat').length).toBeGreaterThan(1);
  expect(names('Barakat', 'barakat-fec')).toEqual(names('all').filter((name) => name.startsWith('barakat-')));
  expect(new Set(names('all')).size).toBe(reproductions.length);
});

test("what a user's controller logs stays out of the JSON", () => {
  const mine = scratch()('mine.mjs', `console.log('hello'); export default ${FIXED}`);
  const { flows } = JSON.parse(printedByBuilt('simulate', '-c', mine, '--duration', '1s', '--json'));
  expect(flows[0].algorithm).toBe('fixed');
});

test('a reader that closes the pipe costs neither the files nor the exit code', async () => {
  const path = scratch()('result.csv');
  const child = spawn(process.execPath, [BUILT, 'simulate', '-c', 'reno', '--duration', '1s', '--json', '-o', path]);
  child.stdout.destroy();
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(readFileSync(path, 'utf8')).toMatch(/^reno,session,/m);
});

test('docs/command.md has every command and option', async () => {
  const page = readFileSync('docs/command.md', 'utf8');
  for (const command of ['simulate', 'compare', 'merge', 'check', 'link', 'reproduce', 'list']) {
    const options = (await printed(command, '--help')).match(/--(?!help)[a-z-]+/g);
    expect([`paceline ${command}`, ...options].filter((words) => !page.includes(words))).toEqual([]);
  }
});
