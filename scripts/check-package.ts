// Installs the package as a user would, from its tarball and from git (so from HEAD), and uses each install.
import { execFileSync, spawnSync } from 'node:child_process';
import { mkdirSync, mkdtempSync, readdirSync, rmSync, statSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join, resolve } from 'node:path';
import { pathToFileURL } from 'node:url';

const APP = `import { createSession, fromWebTransport, glide } from 'paceline';
export const open = (url: string) =>
  createSession({ transport: fromWebTransport(new WebTransport(url)), controller: glide() });
`;
const SERVER = ['', '/media', '/models', '/node', '/qlog', '/sim']
  .map((entry, index) => `export * as entry${index} from 'paceline${entry}';`)
  .join('\n');
const MOST_INSTALLED_BYTES = 10e6;
const SCENARIO = { duration: '10s', link: { bitrate: '2Mbps', delay: '20ms' }, flows: [{ controller: 'glide' }] };

const tool = (name: string): string => resolve('node_modules/.bin', name);
const run = (cwd: string, command: string, ...args: string[]): string =>
  execFileSync(command, args, { cwd, encoding: 'utf8', stdio: ['ignore', 'pipe', 'inherit'] });

/** Gives npm's warnings. */
function install(folder: string, source: string): string[] {
  const { status, stderr } = spawnSync('npm', ['install', '--no-audit', '--no-fund', source], {
    cwd: folder,
    encoding: 'utf8',
  });
  if (status !== 0) throw new Error(stderr);
  const modules = join(folder, 'node_modules');
  const paths = readdirSync(modules, { recursive: true, encoding: 'utf8' });
  const bytes = paths.reduce((total, path) => total + 512 * statSync(join(modules, path)).blocks, 0);
  console.log(`Installed from ${source}: ${(bytes / 1e6).toFixed(1)} MB`);
  if (bytes > MOST_INSTALLED_BYTES) throw new Error(`that is over ${MOST_INSTALLED_BYTES / 1e6} MB`);
  // npm says this of any package from git.
  return stderr.split('\n').filter((line) => line.startsWith('npm warn') && !line.includes('skipping integrity check'));
}

function use(folder: string, source: string): void {
  mkdirSync(folder);
  writeFileSync(join(folder, 'package.json'), '{ "private": true, "type": "module" }');
  writeFileSync(join(folder, 'app.ts'), APP);
  writeFileSync(join(folder, 'scenario.json'), JSON.stringify(SCENARIO));
  writeFileSync(join(folder, 'server.ts'), SERVER);
  const warnings = install(folder, source);
  if (warnings.length > 0) throw new Error(warnings.join('\n'));
  run(folder, tool('tsc'), '--noEmit', '--strict', '--module', 'nodenext', 'app.ts');
  const withoutDom = ['--lib', 'es2022', '--types', 'node', '--typeRoots', resolve('node_modules/@types')];
  run(folder, tool('tsc'), '--noEmit', '--strict', '--module', 'nodenext', ...withoutDom, 'server.ts');
  run(folder, tool('esbuild'), '--bundle', '--log-level=warning', 'app.ts');
  run(folder, 'node', '-e', "require('paceline/node'); require('paceline/sim')");
  const { link } = JSON.parse(run(folder, 'npx', '--no', 'paceline', 'simulate', 'scenario.json', '--json'));
  if (!(link.utilization > 0.5)) throw new Error(`the installed command used ${link.utilization} of the link`);
  run(folder, 'npx', '--no', 'paceline', 'compare', 'glide', 'tfrc', '--link', 'lte', '--duration', '10s');
}

const scratch: string = mkdtempSync(join(tmpdir(), 'paceline-'));
try {
  const tarball = join(scratch, run('.', 'npm', 'pack', '--silent', '--pack-destination', scratch).trim());
  execFileSync(tool('publint'), ['--strict', tarball], { stdio: 'inherit' });
  execFileSync(tool('attw'), [tarball], { stdio: 'inherit' });
  use(join(scratch, 'from-tarball'), tarball);
  use(join(scratch, 'from-git'), `git+${pathToFileURL('.')}`);
  console.log('The package works from its tarball and from git.');
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
