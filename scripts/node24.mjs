// Runs its arguments under a Node that can do HTTP/3: this one if it can, or else a Node 24 that it fetches once.
// The download lives in .cache/, because in node_modules it would shadow the machine's Node in every npm script.
import { spawn, spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, mkdtempSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { constants } from 'node:os';
import { join, relative } from 'node:path';
import { fileURLToPath } from 'node:url';

const { platform, arch } = process;
const cache = fileURLToPath(new URL('../.cache', import.meta.url));
const home = join(cache, `node-24-${platform}-${arch}`);

const succeeds = (command, cwd) => spawnSync(command, { cwd, shell: true, stdio: ['ignore', 2, 2] }).status === 0;

/** Each source installs under `folder`, and gives the folder that holds the binary, or undefined if it failed. */
function fromCondaForge(folder) {
  if (spawnSync('micromamba', ['--version']).status !== 0) return undefined;
  console.error('HTTP/3 needs Node 24: fetching it from conda-forge into .cache/, once...');
  const install =
    'micromamba create --yes --quiet --prefix ./conda --override-channels --channel conda-forge nodejs=24';
  return succeeds(install, folder) ? join(folder, 'conda', platform === 'win32' ? '' : 'bin') : undefined;
}

/** These packages are not the Node project's own, so they come second. */
function fromNpm(folder) {
  const system = platform === 'darwin' && arch === 'arm64' ? 'bin-darwin' : platform.replace('win32', 'win');
  const name = `node-${system}-${arch}`;
  console.error(
    `HTTP/3 needs Node 24, and micromamba is missing or failed: fetching npm's ${name} into .cache/, once...`,
  );
  writeFileSync(join(folder, 'package.json'), JSON.stringify({ dependencies: { [name]: '24' } }));
  const install = 'npm install --prefix . --ignore-scripts --no-audit --no-fund --loglevel=error';
  return succeeds(install, folder) ? join(folder, 'node_modules', name, 'bin') : undefined;
}

/** A conda environment cannot be moved, so `home` is a link. Of two racing callers, each sees a whole copy or none. */
function download() {
  mkdirSync(cache, { recursive: true });
  const folder = mkdtempSync(join(cache, 'download-'));
  const installed = fromCondaForge(folder) ?? fromNpm(folder);
  try {
    if (installed) return symlinkSync(relative(cache, installed), home, 'junction');
  } catch (error) {
    if (error.code !== 'EEXIST') throw error;
  }
  rmSync(folder, { recursive: true, force: true });
}

function findNode() {
  if (/^v(24|26)\./.test(process.version)) return process.execPath;
  const binary = join(home, platform === 'win32' ? 'node.exe' : 'node');
  if (!existsSync(home)) download();
  if (existsSync(binary)) return binary;
  console.error('Could not get Node 24. Delete .cache/ and try again, or run this under Node 24.');
  process.exit(1);
}

const child = spawn(findNode(), process.argv.slice(2), { stdio: 'inherit' });
for (const signal of ['SIGINT', 'SIGTERM', 'SIGHUP']) process.on(signal, () => child.kill(signal));
child.on('exit', (code, signal) => process.exit(code ?? 128 + constants.signals[signal]));
