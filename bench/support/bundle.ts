import { gzipSync } from 'node:zlib';
import { build } from 'esbuild';

/** For the session, `connect` and `glide` together. */
export const BUDGET_KB = 26;

/** The named exports of the built package, bundled and minified as an application's bundler would. */
export async function bundleOf(names: readonly string[], entry = 'index'): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${names.join(', ')} } from './dist/${entry}.js';`, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    logLevel: 'error',
  });
  return outputFiles.map((file) => file.text).join('');
}

export const gzippedKb = async (names: readonly string[]): Promise<number> =>
  gzipSync(await bundleOf(names)).length / 1000;
