// The built package, as users load it. `npm run check:package` goes on to install it.
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { builtinModules } from 'node:module';
import { builtInControllers, simulate } from 'paceline/sim';
import { expect, test } from 'vitest';
import { BUDGET_KB, bundleOf, gzippedKb } from '../bench/support/bundle.js';

const ENTRIES = ['paceline', 'paceline/media', 'paceline/qlog', 'paceline/sim', 'paceline/models', 'paceline/node'];
const CONTROLLERS = Object.keys(builtInControllers);

/** In a process of its own, where `paceline` is the build. */
function evaluate(expression) {
  const script = `(async () => console.log(JSON.stringify(await ${expression})))()`;
  return JSON.parse(execFileSync(process.execPath, ['-e', script], { encoding: 'utf8' }));
}

test('import and require give the names that the source exports', async () => {
  const namesBy = (load) =>
    evaluate(`Promise.all(${JSON.stringify(ENTRIES)}.map(async (entry) => Object.keys(await ${load}(entry)).sort()))`);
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

test('the session, connect and glide keep to their size', async () => {
  expect(await gzippedKb(['createSession', 'connect', 'glide'])).toBeLessThan(BUDGET_KB);
});

test('the build imports no package that a user does not get', () => {
  const { dependencies, peerDependencies } = JSON.parse(readFileSync('package.json', 'utf8'));
  const code = readdirSync('dist', { recursive: true })
    .filter((path) => /\.(js|ts)$/.test(path))
    .map((path) => readFileSync(`dist/${path}`, 'utf8'))
    .join('\n');
  const imported = [...code.matchAll(/^(?:import|.* from) ["']([@\w][\w/-]*)["'];$/gm)].map(([, name]) => name);
  const provided = [...builtinModules, ...Object.keys({ ...dependencies, ...peerDependencies })];
  expect(imported).toContain('eventemitter3');
  expect(imported.filter((name) => !provided.includes(name))).toEqual([]);
});

test('with its shortened names, the build computes what the source does', () => {
  const flows = CONTROLLERS.map((name) => ({
    controller: { name, options: name === 'imtcp' ? { requiredBitrate: 3e5 } : {} },
    source: 'video',
    repair: 'auto',
  }));
  const scenario = { duration: '4s', series: '1s', link: { bitrate: '5Mbps', delay: '20ms', loss: '2%' }, flows };
  for (const load of ['import', 'require']) {
    const result = evaluate(`(await ${load}('paceline/sim')).simulate(${JSON.stringify(scenario)})`);
    expect(result).toEqual(JSON.parse(JSON.stringify(simulate(scenario))));
  }
});

test('one copy of the package records a session of another, with the figures that the source has', async () => {
  const figuresOf = ({ createSession, ...all }, { record }, names) =>
    names.map((name) => {
      const transport = { maxDatagramSize: 1200, send: () => true, listen() {}, close() {} };
      const controller = all[name](name === 'imtcp' ? { requiredBitrate: 3e5 } : {});
      const session = createSession({ transport, controller });
      const recording = record(session);
      session.send(new Uint8Array(10));
      const { figures, ...stats } = session.stats();
      session.close();
      return [Object.keys(figures), Object.keys(stats), recording.text().includes('packet_sent')];
    });
  const expected = figuresOf(await import('paceline'), await import('paceline/qlog'), CONTROLLERS);
  expect(expected.map(([, , isRecorded]) => isRecorded)).not.toContain(false);
  const copies = "require('paceline'), await import('paceline/qlog')";
  expect(evaluate(`(${figuresOf})(${copies}, ${JSON.stringify(CONTROLLERS)})`)).toEqual(expected);
});

test.each(['import', 'require'])('%s makes a certificate with the library that is built in', (load) => {
  expect(evaluate(`(await ${load}('paceline/node')).createCertificate()`).hash).toMatch(/^[\da-f]{64}$/);
});
