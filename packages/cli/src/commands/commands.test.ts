import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { reproductions } from '../reproduce/index.js';
import { selectReproductions } from '../reproduce/run.js';
import { paceline, printed, printedJson, scratch } from '../testing/command.js';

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
    stderr: 'paceline: nan failed 8 of 8 checks\n',
  });
});

test('reproduce prints each claim beside its figure, as measured on a thread', async () => {
  const [reproduction] = selectReproductions(['barakat-slow-start']);
  const { findings } = reproduction.run({ seeds: [1], quick: true });
  const path = scratch()('result.json');
  expect(await printed('reproduce', reproduction.name, '--quick', '-o', path)).toMatch(/^Claim +Measured +Holds$/m);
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

test('docs/command.md has every command and option', async () => {
  const page = readFileSync('docs/command.md', 'utf8');
  for (const command of ['simulate', 'compare', 'merge', 'check', 'link', 'reproduce', 'list']) {
    const options = (await printed(command, '--help')).match(/--(?!help)[a-z-]+/g);
    expect([`paceline ${command}`, ...options].filter((words) => !page.includes(words))).toEqual([]);
  }
});
