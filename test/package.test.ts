// The built package, as users load it. `npm run check:package` goes on to install it.
import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import { bundleOf } from '../bench/support/bundle.js';

const ENTRIES = ['paceline', 'paceline/media', 'paceline/qlog', 'paceline/sim', 'paceline/models', 'paceline/node'];
const CONTROLLERS = ['glide', 'tfwc', 'tfrc', 'tear', 'imtcp', 'reno', 'cubic'];

test('import and require give the names that the source exports', async () => {
  const namesBy = (load) => {
    const script = `Promise.all(${JSON.stringify(ENTRIES)}.map((entry) => ${load}(entry)))
      .then((modules) => console.log(JSON.stringify(modules.map((module) => Object.keys(module).sort()))))`;
    return JSON.parse(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' }));
  };
  const expected = await Promise.all(ENTRIES.map(async (entry) => Object.keys(await import(entry)).sort()));
  expect(namesBy('import')).toEqual(expected);
  expect(namesBy('require')).toEqual(expected);
});

test.each(CONTROLLERS)('a browser bundle with %s has no other controller', async (name) => {
  const bundle = await bundleOf(['createSession', 'fromWebTransport', name]);
  expect(CONTROLLERS.filter((each) => bundle.includes(`"${each}"`))).toEqual([name]);
});

test('the simulator bundles for a browser', async () => {
  expect(await bundleOf(['simulate'], 'sim-browser')).not.toContain('"node:');
});
