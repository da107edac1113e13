import { mkdirSync, symlinkSync } from 'node:fs';
import { resolve } from 'node:path';
import { expect, test } from 'vitest';
import { FIXED, paceline, printedByBuilt, printedJson, refusal, scratch } from '../testing/command.js';
import { loadController } from './controller.js';

const simulate = (controller) => ['simulate', '-c', controller, '--duration', '200ms'];

test('refuses an option that a factory does not declare', async () => {
  const source = `export default (options) => ({ ...(${FIXED})(options), optionNames: ['fixedBitrate'] })`;
  const file = scratch()('declared.mjs', source);
  expect(await refusal(...simulate(`${file}:fixedBitrat=1Mbps`))).toMatch(
    /no option "fixedBitrat"; it takes fixedBitrate/,
  );
  expect((await printedJson(...simulate(`${file}:fixedBitrate=1Mbps`))).flows[0].algorithm).toBe(
    'fixed:fixedBitrate=1Mbps',
  );
});

test('warns of an option that a factory with no declaration leaves unread', async () => {
  const file = scratch()('undeclared.mjs', `export default ${FIXED}`);
  const warning = expect.stringContaining('did not read the option "fixedBitrat"');
  expect(await paceline(...simulate(`${file}:fixedBitrat=1Mbps`))).toMatchObject({ code: 0, stderr: warning });
  expect(await paceline(...simulate(`${file}:fixedBitrate=1Mbps`))).toMatchObject({ code: 0, stderr: '' });
});

test('takes a built-in name in any case, and keeps what its factory declares', async () => {
  const { factory } = await loadController('ImTCP:requiredBitrate=1Mbps');
  expect(factory).toMatchObject({ name: 'imtcp:requiredBitrate=1Mbps', unfair: expect.any(String) });
});

test.each(['commonjs', 'module'])('loads TypeScript through tsx in a project of type %s', (type) => {
  const path = scratch();
  path('package.json', JSON.stringify({ type }));
  mkdirSync(path('node_modules'));
  symlinkSync(resolve('node_modules/tsx'), path('node_modules/tsx'));
  const file = path('mine.ts', `const make: unknown = ${FIXED};\nexport default make;`);
  const printed = printedByBuilt(...simulate(file), '--json');
  expect(JSON.parse(printed).flows[0].algorithm).toBe('fixed');
});
