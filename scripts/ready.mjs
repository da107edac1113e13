// Installs and builds whatever is missing or stale, so that every npm script works in a fresh clone.
// --force builds regardless; --installed skips the install, for npm's own `prepare` step.
import { spawnSync } from 'node:child_process';
import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const modifiedMs = (path) => statSync(path, { throwIfNoEntry: false })?.mtimeMs ?? 0;

function run(command, purpose) {
  // Progress goes to stderr, because `npm pack` prints the tarball's name on stdout.
  console.error(`${purpose}...`);
  const { status } = spawnSync(command, { shell: true, stdio: ['ignore', 2, 2] });
  if (status !== 0) process.exit(status ?? 1);
}

function buildIsStale() {
  const sources = readdirSync('packages', { recursive: true })
    .filter((path) => path.endsWith('.ts') && !path.endsWith('.test.ts'))
    .map((path) => join('packages', path));
  const builtMs = Math.min(...['dist/index.d.ts', 'dist/index.d.cts'].map(modifiedMs));
  return [...sources, 'tsup.config.ts'].some((path) => modifiedMs(path) > builtMs);
}

const flags = process.argv.slice(2);
if (!flags.includes('--installed') && modifiedMs('node_modules/.package-lock.json') < modifiedMs('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts --loglevel=error', 'Installing');
}
if (flags.includes('--force') || buildIsStale()) {
  rmSync('dist', { recursive: true, force: true });
  run('npx --no tsup', 'Building');
}
