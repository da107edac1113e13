import { execFile, execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { promisify } from 'node:util';
import { buildSync } from 'esbuild';

const root = fileURLToPath(new URL('../../../..', import.meta.url));

/** The binary that can do HTTP/3. It is fetched if need be. */
export const node24 = execFileSync(process.execPath, ['scripts/node24.mjs', '-p', 'process.execPath'], {
  cwd: root,
  encoding: 'utf8',
}).trim();

/** Resolves with the output of a process that exits with 0. The promise's `child` is the process. */
export const run = (node, ...args) =>
  promisify(execFile)(node, args, { cwd: root, timeout: 55_000, killSignal: 'SIGKILL' });

/** For a script that is run many times: a bundle starts in a third of the time that tsx takes. */
export function bundle(path) {
  const outfile = `.cache/tests/${path.replaceAll('/', '-')}.mjs`;
  const external = ['rwebtransport', 'selfsigned'];
  buildSync({
    absWorkingDir: root,
    entryPoints: [path],
    outfile,
    external,
    bundle: true,
    platform: 'node',
    format: 'esm',
  });
  return outfile;
}
