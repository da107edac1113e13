// Installs and builds whatever is missing or stale, so that every npm script works in a fresh clone.
// --types builds the declarations too; --force builds regardless; --installed skips the install, for npm's `prepare`.
// That script builds an install from git. It is in packages/cli, because npm warns users of one in the package itself.
import { spawnSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, statSync, writeFileSync } from 'node:fs';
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

function isStale(output) {
  const sources = readdirSync('packages', { recursive: true })
    .filter((path) => path.endsWith('.ts') && !path.endsWith('.test.ts'))
    .map((path) => join('packages', path));
  const recipe = readdirSync('scripts', { recursive: true }).map((path) => join('scripts', path));
  return [...sources, ...recipe, 'tsup.config.ts', 'package-lock.json'].some(
    (path) => modifiedMs(path) > modifiedMs(output),
  );
}

/** Those of CommonJS differ only in their file names. */
function copyDeclarations() {
  for (const name of readdirSync('dist').filter((each) => each.endsWith('.d.ts'))) {
    const text = readFileSync(join('dist', name), 'utf8').replace(/('\.\/[^']+)\.js'/g, "$1.cjs'");
    writeFileSync(join('dist', name.replace(/ts$/, 'cts')), text);
  }
}

const flags = process.argv.slice(2);
const withTypes = flags.includes('--types');
if (!flags.includes('--installed') && modifiedMs('node_modules/.package-lock.json') < modifiedMs('package-lock.json')) {
  run('npm ci --include=dev --ignore-scripts --loglevel=error', 'Installing');
}
const outputs = ['dist/index.js', 'dist/index.cjs', 'dist/cli.js', ...(withTypes ? ['dist/index.d.cts'] : [])];
if (flags.includes('--force') || outputs.some(isStale)) {
  rmSync('dist', { recursive: true, force: true });
  process.env.PACELINE_DECLARATIONS = String(withTypes);
  run('npx --no tsup', 'Building');
  copyDeclarations();
}
