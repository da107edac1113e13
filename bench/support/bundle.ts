import { build } from 'esbuild';

/** The named exports of the built package, bundled and minified as an application's bundler would. */
export async function bundleOf(names: readonly string[], entry = 'index'): Promise<string> {
  const { outputFiles } = await build({
    stdin: { contents: `export { ${names.join(', ')} } from '../../test/support/dist/${entry}.js';`, resolveDir: '.' },
    bundle: true,
    minify: true,
    format: 'esm',
    platform: 'browser',
    write: false,
    logLevel: 'error',
  });
  return outputFiles.map((file) => file.text).join('');
}
